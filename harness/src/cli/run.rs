//! `somacheck run`

mod console;
mod pinned;

use std::{
    collections::BTreeSet,
    env,
    fs::File,
    io,
    path::{Path, PathBuf},
};

use console::Console;
use serde::Serialize;
use somacheck_interpreter::{Ending, Fault, Job, Limit, Limits, Snapshot};
use somacheck_judge::{Annotations, FeatureId, Language, Program, Status};

use super::{Exit, limits::LimitFlags, options::LanguageFlag, output};
use crate::{
    catalog::Catalog,
    engine::{
        host::{Capture, outcome_of},
        implementation::{Implementation, Request},
        process::child::UNDER_TEST,
        reference::Reference,
    },
    error::{Error, Result},
    files,
    language::support,
    limits,
    protocol::Reply,
    readings::Pins,
    report::json,
    run::with_modules,
};

/// How many steps a failed program gets in another edition, to see whether it belongs there.
const HINT_STEPS: u64 = 1_000_000;

#[derive(clap::Args)]
pub(super) struct Args {
    /// The program; with none, or with -, it is read from stdin
    file: Option<PathBuf>,
    /// Run CODE
    #[arg(short = 'e', value_name = "CODE", conflicts_with = "file", allow_hyphen_values = true)]
    code: Option<String>,
    #[command(flatten)]
    language: LanguageFlag,
    /// Print an adapter's reply, with the clauses and rulings that the run touched
    #[arg(long)]
    json: bool,
    /// Show each step on stderr, with the AL, clauses and rulings
    #[arg(long)]
    trace: bool,
    /// Give the answers in FILE to the open points, in place of the reference's
    #[arg(long, value_name = "FILE", conflicts_with = "trace")]
    readings: Option<PathBuf>,
    #[command(flatten)]
    limits: LimitFlags,
}

/// What `--json` prints.
#[derive(Serialize)]
struct ObservedReply<'a> {
    #[serde(flatten)]
    reply: Reply,
    clauses: BTreeSet<&'a str>,
    rulings: BTreeSet<&'a str>,
    features: &'a [FeatureId],
}

pub(super) fn run(args: &Args) -> Result<Exit> {
    let file = args.file.as_deref().filter(|path| *path != Path::new("-"));
    let limits = args.limits.limits();
    let name = match (file, &args.code) {
        (Some(path), _) => path.display().to_string(),
        (None, Some(_)) => "<code>".to_owned(),
        (None, None) => "<stdin>".to_owned(),
    };
    let Some(source) =
        args.code.clone().map_or_else(|| read_source(file, &name, &limits), |c| Ok(Some(c)))?
    else {
        return Ok(report_limit(Limit::Source, &limits));
    };
    let language = args.language.chosen.unwrap_or_else(|| language_of(file, &source));

    let pins = args.readings.as_deref().map(Pins::read).transpose()?;
    if let Some(readings) = pins.and_then(|pins| pins.model(language)) {
        let (max_steps, max_output) =
            (args.limits.max_steps.map(|it| it as u64), args.limits.max_output);
        return pinned::Run { readings, max_steps, max_output, as_json: args.json }
            .run(with_modules(Program::new(language, source), file.unwrap_or(Path::new("")))?);
    }
    let mut job = Job::new(&source);
    (job.limits, job.observe, job.trace) = (limits, args.json || args.trace, args.trace);
    job.snapshot = if args.json { Snapshot::Written } else { Snapshot::Nothing };
    let capture = args.json.then(|| Capture::new(args.limits.max_output));
    let folder = file.and_then(Path::parent).unwrap_or(Path::new(""));
    let mut console = Console::new(&source, folder, capture, &limits);
    let run = (support(language).run)(&job, &mut console);
    let ending = run.ending.clone();
    match console.finish()? {
        Some(capture) => {
            let (outcome, annotations) = outcome_of(run, capture, &limits);
            let reply = observed_reply(Reply::new(0, &outcome), &annotations, language);
            output::print(&json::one_line(&reply))?;
        }
        // The reader of the output has gone away, as `head` does.
        None if ending == Ending::Limit(Limit::Host) => return Ok(Exit::Success),
        None => {}
    }
    Ok(match ending {
        Ending::Halt => Exit::Success,
        Ending::Limit(limit) => report_limit(limit, &limits),
        Ending::Fatal(fault) => {
            output::note(&diagnose(&fault, language, &name, &source).styled());
            Exit::Failure
        }
    })
}

/// The first language with the file's extension, unless only another edition of it can parse `source`.
///
/// Without a file, or under test, the source is not consulted: `run` is then one implementation and
/// not a blend, and a syntax error stays one.
fn language_of(file: Option<&Path>, source: &str) -> Language {
    let Some(file) = file else { return Language::ALL[0] };
    let extension = file.extension().unwrap_or_default();
    let found = Language::ALL.iter().find(|l| extension.eq_ignore_ascii_case(l.extension()));
    let first = found.copied().unwrap_or(Language::ALL[0]);
    let parses = |language: &Language| (support(*language).parses)(source);
    let mut others = other_editions(first).peekable();
    if others.peek().is_none() || env::var_os(UNDER_TEST).is_some() || parses(&first) {
        return first;
    }
    others
        .find(parses)
        .inspect(|other| {
            output::note(&format!(
                "note: running it as {other}, since it does not parse as {first}"
            ));
        })
        .unwrap_or(first)
}

fn other_editions(language: Language) -> impl Iterator<Item = Language> {
    let all = Language::ALL.iter().copied();
    all.filter(move |other| other.extension() == language.extension() && *other != language)
}

/// The program in `file` or on stdin, unless it is past the limit.
fn read_source(file: Option<&Path>, name: &str, limits: &Limits) -> Result<Option<String>> {
    let bytes = match file {
        Some(path) => File::open(path).and_then(|file| files::read_bounded(file, limits.source)),
        None => files::read_bounded(io::stdin(), limits.source),
    };
    let bytes = bytes.map_err(|error| Error::io("read", Path::new(name), &error))?;
    (bytes.len() <= limits.source).then(|| files::decode(name, bytes)).transpose()
}

fn report_limit(limit: Limit, limits: &Limits) -> Exit {
    let (message, flag) = limits::describe(limit, limits);
    output::note(&Error::new(message).help(format!("{flag} raises it")).styled());
    Exit::Limit
}

fn observed_reply(
    reply: Reply,
    annotations: &Annotations,
    language: Language,
) -> ObservedReply<'_> {
    let marks = annotations.clauses.iter().map(|mark| mark.as_str());
    let sections = marks.clone().filter_map(|mark| Catalog::of(language).section_of(mark));
    // Nearly every fatal error leaves the AL open, which matters only where the AL is compared.
    let rulings =
        annotations.touches.iter().map(|it| it.ruling.as_str()).filter(|id| *id != "fatal-al");
    ObservedReply {
        reply,
        clauses: sections.chain(marks).collect(),
        rulings: rulings.collect(),
        features: &annotations.features,
    }
}

fn diagnose(fault: &Fault, language: Language, name: &str, source: &str) -> Error {
    let (kind, clause, own) = (fault.kind, fault.clause, language.name());
    let mut error = Error::new(format!("{} [{kind}]", fault.message))
        .at(name, source, fault.span.start..fault.span.end)
        .help(format!("see clause {clause}: somacheck explain --lang {own} {clause}"));
    for other in other_editions(language) {
        let program = Program::new(other, source);
        let outcome = Reference.run(&Request { max_steps: HINT_STEPS, ..Request::new(&program) });
        if outcome.status == Status::Halt {
            error = error.help(format!("this program is valid in {other}: add --lang {other}"));
        } else if kind == "syntax" && (support(other).parses)(source) {
            error = error.help(format!("this program parses in {other}: add --lang {other}"));
        }
    }
    error
}
