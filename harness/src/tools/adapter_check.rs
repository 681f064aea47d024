//! Checking an adapter against the protocol alone, whatever the quality of what it adapts.

use std::time::Duration;

use somacheck_judge::{Language, Outcome, Program, Status, Value};

use crate::{
    catalog::Catalog,
    engine::{
        implementation::Request,
        process::{
            child::Stop,
            session::{Connector, Session, wire_request},
        },
    },
    error::Result,
    language::{self, support},
    protocol::Greeting,
    text::{did_you_mean, quoted},
};

/// One rule of the protocol, and how the adapter does by it.
pub(crate) struct RuleResult {
    pub(crate) rule: String,
    pub(crate) result: Check,
}

/// `Ok(Some(_))` is allowed, and costs the user something. `Err` is a breach.
pub(crate) type Check = Result<Option<String>, String>;

type Rule = (&'static str, fn(&mut Client) -> Check);

const RULES: &[Rule] = &[
    ("a reply repeats the id, and has the status and the output", replies),
    ("`al` is top first", lists_the_top_first),
    ("`store` has each root that exists", reports_roots),
    ("each request gets a fresh machine", starts_afresh),
    ("a fatal error is `fatal`, of a known kind, and the adapter goes on", reports_errors),
    ("text is UTF-8 both ways", carries_unicode),
    ("unknown fields are ignored", ignores_unknown_fields),
    ("a run past `max_steps` is `limit`", bounds_steps),
    ("a run past `max_output` is `limit`", bounds_output),
    ("it writes nothing but replies, and exits when its stdin closes", exits),
];

/// Tries each rule on a process of its own. An adapter that does not start is an error.
pub(crate) fn check(connector: &Connector, chosen: Option<Language>) -> Result<Vec<RuleResult>> {
    connector.launch.check()?;
    let of_rule = |rule: &str, result| RuleResult { rule: rule.to_owned(), result };
    let greets = "the first line is a greeting";
    let greeting = match connector.connect() {
        Ok((_, greeting)) => greeting,
        Err(error) => return Ok(vec![of_rule(greets, Err(error.message().to_owned()))]),
    };
    let mut results = vec![of_rule(greets, check_greeting(&greeting))];
    let is_named =
        |language: &Language| greeting.languages.iter().any(|name| name == language.name());
    for language in
        language::chosen_or_all(chosen).into_iter().filter(|l| chosen.is_some() || is_named(l))
    {
        for (rule, check) in RULES {
            let result = connector.connect().map_err(|error| error.message().to_owned()).and_then(
                |(session, _)| {
                    check(&mut Client {
                        session,
                        language,
                        timeout: connector.timeout,
                        last_id: 40,
                    })
                },
            );
            results.push(of_rule(&format!("{}: {rule}", language.name()), result));
        }
    }
    Ok(results)
}

fn check_greeting(greeting: &Greeting) -> Check {
    if greeting.languages.is_empty() {
        return Err("it lists no `languages`".to_owned());
    }
    if let Some(name) = greeting.languages.iter().find(|name| language::named(name).is_err()) {
        return Err(format!(
            "{} is no language; {}",
            quoted(name),
            did_you_mean(name, language::names(), "see --lang")
        ));
    }
    let known: Vec<_> =
        Language::ALL.iter().flat_map(|&it| Catalog::of(it).feature_ids()).collect();
    let unknown = greeting.features.iter().flatten().find(|name| !known.contains(&name.as_str()));
    Ok(unknown.map(|name| format!("the feature {} is unknown, and is ignored", quoted(name))))
}

struct Client {
    session: Session,
    language: Language,
    timeout: Duration,
    last_id: u64,
}

impl Client {
    fn ask_with(
        &mut self,
        source: &str,
        edit: impl FnOnce(&mut serde_json::Value),
    ) -> Result<Outcome, String> {
        self.last_id += 3;
        let program = Program::new(self.language, source);
        let request = Request { roots: vec!["a".to_owned()], ..Request::new(&program) };
        let mut message = serde_json::json!(wire_request(self.last_id, &request));
        edit(&mut message);
        let answer =
            self.session.exchange(&message, self.last_id, self.language.types(), self.timeout);
        answer.map_err(|breach| format!("on {}, {}", quoted(source), breach.cause))
    }

    /// Runs a program that must end with `status`.
    fn expect(&mut self, source: &str, status: Status) -> Result<Outcome, String> {
        ending(source, self.ask_with(source, |_| {})?, status)
    }

    fn prints(&mut self, source: &str, text: &str) -> Check {
        match self.expect(source, Status::Halt)?.stdout {
            Some(found) if found == text => Ok(None),
            Some(found) => Err(format!("for {}, `stdout` is {}", quoted(source), quoted(&found))),
            None => Ok(unobserved("stdout")),
        }
    }

    /// The protocol says "should" of limits: without them, a case costs a time-out.
    fn bounds(&mut self, source: &str, field: &str) -> Check {
        let answer = self.ask_with(source, |message| message[field] = 1000.into());
        let cause = answer.and_then(|outcome| ending(source, outcome, Status::Limit)).err();
        Ok(cause.map(|cause| format!("{cause}; each such case costs a time-out and a restart")))
    }
}

fn ending(source: &str, outcome: Outcome, status: Status) -> Result<Outcome, String> {
    if outcome.status == status {
        return Ok(outcome);
    }
    Err(format!("for {}, the reply is {}", quoted(source), outcome.describe_ending()))
}

fn unobserved(field: &str) -> Option<String> {
    Some(format!("the reply has no `{field}`, so that is never observed"))
}

fn replies(client: &mut Client) -> Check {
    client.prints(support(client.language).samples.smoke_test, "1\n")
}

fn lists_the_top_first(client: &mut Client) -> Check {
    let top_first = ["2", "1"].map(|digits| Value::Int(digits.to_owned()));
    match client.expect("1 2", Status::Halt)?.al {
        Some(al) if al == top_first => Ok(None),
        Some(al) if al.iter().rev().eq(&top_first) => Err("for `1 2`, `al` is bottom first".into()),
        Some(_) => Err("for `1 2`, `al` is not the Ints 2 and 1".to_owned()),
        None => Ok(unobserved("al")),
    }
}

fn reports_roots(client: &mut Client) -> Check {
    let source = support(client.language).samples.writes_a;
    let outcome = client.expect(source, Status::Halt)?;
    match outcome.cell_at("a").map(|cell| &outcome.cells[cell].value) {
        _ if outcome.store.is_none() => Ok(unobserved("store")),
        Some(Value::Int(digits)) if digits == "1" => Ok(None),
        _ => Err(format!("for {}, `store` has no Cell `a` that holds 1", quoted(source))),
    }
}

fn starts_afresh(client: &mut Client) -> Check {
    let samples = &support(client.language).samples;
    client.expect(&format!("{} {} 5", samples.writes_a, samples.smoke_test), Status::Halt)?;
    let outcome = client.expect("", Status::Halt)?;
    let leftovers = [
        ("store", outcome.cell_at("a").is_some()),
        ("al", outcome.al.is_some_and(|al| !al.is_empty())),
        ("stdout", outcome.stdout.is_some_and(|text| !text.is_empty())),
    ];
    match leftovers.iter().find(|(_, is_left)| *is_left) {
        Some((field, _)) => Err(format!("`{field}` still shows the previous request")),
        None => Ok(None),
    }
}

fn reports_errors(client: &mut Client) -> Check {
    let kinds = client.language.error_kinds();
    for source in [support(client.language).dialect.print, "{"] {
        let kind = client.expect(source, Status::Fatal)?.error_kind;
        if let Some(kind) = kind.filter(|kind| !kinds.contains(&kind.as_str())) {
            return Err(format!("{} is none of the kinds {}", quoted(&kind), kinds.join(", ")));
        }
    }
    client.expect("", Status::Halt).map(|_| None)
}

fn carries_unicode(client: &mut Client) -> Check {
    client.prints(support(client.language).samples.prints_unicode, "é東😀\n")
}

fn ignores_unknown_fields(client: &mut Client) -> Check {
    let outcome = client.ask_with("1", |message| message["from_a_later_version"] = true.into())?;
    ending("1", outcome, Status::Halt).map(|_| None)
}

fn bounds_steps(client: &mut Client) -> Check {
    client.bounds(support(client.language).samples.spins, "max_steps")
}

fn bounds_output(client: &mut Client) -> Check {
    client.bounds(support(client.language).samples.floods, "max_output")
}

fn exits(client: &mut Client) -> Check {
    client.expect("1", Status::Halt)?;
    client.session.process.end_input();
    match client.session.process.pump(client.timeout, |stdout| !stdout.trim_ascii().is_empty()) {
        Stop::Exited(_) => Ok(None),
        Stop::Satisfied => {
            let extra = String::from_utf8_lossy(&client.session.process.stdout);
            Err(format!("after its reply it wrote {}", quoted(&extra)))
        }
        Stop::PipesHeld => Err("it left a child process holding its pipes".to_owned()),
        Stop::TimedOut | Stop::Interrupted => {
            Err(format!("it was still running after {:?}", client.timeout))
        }
    }
}
