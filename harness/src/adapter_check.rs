//! Checking an adapter against the protocol alone, whatever the quality of what it adapts.

use std::time::Duration;

use crate::{
    error::Result,
    implementation::{
        Program, Request,
        adapter::{Connector, Session},
        process::Stop,
    },
    language::{self, Language},
    outcome::{Outcome, Status, Value},
    protocol::{Greeting, WireRequest},
    text::{did_you_mean, quoted},
    verdict::describe_ending,
};

/// One rule of the protocol, and how the adapter does by it.
pub(crate) struct Finding {
    pub(crate) rule: String,
    pub(crate) result: Check,
}

/// `Ok(Some(_))` is allowed, and costs the user something. `Err` is a breach.
pub(crate) type Check = std::result::Result<Option<String>, String>;

type Rule = (&'static str, fn(&mut Trial) -> Check);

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
pub(crate) fn check(
    connector: &Connector,
    chosen: Option<&'static dyn Language>,
) -> Result<Vec<Finding>> {
    connector.launch.check()?;
    let finding = |rule: &str, result| Finding { rule: rule.to_owned(), result };
    let greets = "the first line is a greeting";
    let greeting = match connector.connect() {
        Ok((_, greeting)) => greeting,
        Err(error) => return Ok(vec![finding(greets, Err(error.message().to_owned()))]),
    };
    let mut findings = vec![finding(greets, check_greeting(&greeting))];
    let is_named =
        |language: &&dyn Language| greeting.languages.iter().any(|name| name == language.name());
    for language in
        language::chosen_or_all(chosen).into_iter().filter(|l| chosen.is_some() || is_named(l))
    {
        for (rule, check) in RULES {
            let result = connector.connect().map_err(|error| error.message().to_owned()).and_then(
                |(session, _)| {
                    check(&mut Trial { session, language, timeout: connector.timeout, last_id: 40 })
                },
            );
            findings.push(finding(&format!("{}: {rule}", language.name()), result));
        }
    }
    Ok(findings)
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
    let known: Vec<_> = language::ALL.iter().flat_map(|l| l.catalog().feature_ids()).collect();
    let unknown = greeting.features.iter().flatten().find(|name| !known.contains(&name.as_str()));
    Ok(unknown.map(|name| format!("the feature {} is unknown, and is ignored", quoted(name))))
}

struct Trial {
    session: Session,
    language: &'static dyn Language,
    timeout: Duration,
    last_id: u64,
}

impl Trial {
    fn ask_with(
        &mut self,
        source: &str,
        edit: impl FnOnce(&mut serde_json::Value),
    ) -> std::result::Result<Outcome, String> {
        self.last_id += 3;
        let program = Program::new(self.language, source);
        let request = Request { roots: vec!["a".to_owned()], ..Request::new(&program) };
        let mut message = serde_json::json!(WireRequest::new(self.last_id, &request));
        edit(&mut message);
        let answer =
            self.session.exchange(&message, self.last_id, self.language.types(), self.timeout);
        answer.map_err(|breach| format!("on {}, {}", quoted(source), breach.cause))
    }

    /// Runs a program that must end with `status`.
    fn expect(&mut self, source: &str, status: Status) -> std::result::Result<Outcome, String> {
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

fn ending(source: &str, outcome: Outcome, status: Status) -> std::result::Result<Outcome, String> {
    if outcome.status == status {
        return Ok(outcome);
    }
    Err(format!("for {}, the reply is {}", quoted(source), describe_ending(&outcome)))
}

fn unobserved(field: &str) -> Option<String> {
    Some(format!("the reply has no `{field}`, so that is never observed"))
}

fn replies(trial: &mut Trial) -> Check {
    trial.prints(trial.language.samples().smoke_test, "1\n")
}

fn lists_the_top_first(trial: &mut Trial) -> Check {
    let top_first = ["2", "1"].map(|digits| Value::Int(digits.to_owned()));
    match trial.expect("1 2", Status::Halt)?.al {
        Some(al) if al == top_first => Ok(None),
        Some(al) if al.iter().rev().eq(&top_first) => Err("for `1 2`, `al` is bottom first".into()),
        Some(_) => Err("for `1 2`, `al` is not the Ints 2 and 1".to_owned()),
        None => Ok(unobserved("al")),
    }
}

fn reports_roots(trial: &mut Trial) -> Check {
    let source = trial.language.samples().writes_a;
    let outcome = trial.expect(source, Status::Halt)?;
    match outcome.cell_at("a").map(|cell| &outcome.cells[cell].value) {
        _ if outcome.store.is_none() => Ok(unobserved("store")),
        Some(Value::Int(digits)) if digits == "1" => Ok(None),
        _ => Err(format!("for {}, `store` has no Cell `a` that holds 1", quoted(source))),
    }
}

fn starts_afresh(trial: &mut Trial) -> Check {
    let samples = trial.language.samples();
    trial.expect(&format!("{} {} 5", samples.writes_a, samples.smoke_test), Status::Halt)?;
    let outcome = trial.expect("", Status::Halt)?;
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

fn reports_errors(trial: &mut Trial) -> Check {
    let kinds = trial.language.error_kinds();
    for source in [trial.language.dialect().print, "{"] {
        let kind = trial.expect(source, Status::Fatal)?.error_kind;
        if let Some(kind) = kind.filter(|kind| !kinds.contains(&kind.as_str())) {
            return Err(format!("{} is none of the kinds {}", quoted(&kind), kinds.join(", ")));
        }
    }
    trial.expect("", Status::Halt).map(|_| None)
}

fn carries_unicode(trial: &mut Trial) -> Check {
    trial.prints(trial.language.samples().prints_unicode, "é東😀\n")
}

fn ignores_unknown_fields(trial: &mut Trial) -> Check {
    let outcome = trial.ask_with("1", |message| message["from_a_later_version"] = true.into())?;
    ending("1", outcome, Status::Halt).map(|_| None)
}

fn bounds_steps(trial: &mut Trial) -> Check {
    trial.bounds(trial.language.samples().spins, "max_steps")
}

fn bounds_output(trial: &mut Trial) -> Check {
    trial.bounds(trial.language.samples().floods, "max_output")
}

fn exits(trial: &mut Trial) -> Check {
    trial.expect("1", Status::Halt)?;
    trial.session.process.end_input();
    match trial.session.process.pump(trial.timeout, |stdout| !stdout.trim_ascii().is_empty()) {
        Stop::Exited(_) => Ok(None),
        Stop::Satisfied => {
            let extra = String::from_utf8_lossy(&trial.session.process.stdout);
            Err(format!("after its reply it wrote {}", quoted(&extra)))
        }
        Stop::PipesHeld => Err("it left a child process holding its pipes".to_owned()),
        Stop::TimedOut | Stop::Interrupted => {
            Err(format!("it was still running after {:?}", trial.timeout))
        }
    }
}
