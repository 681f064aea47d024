//! The references and the models as implementations.

use somacheck_interpreter::{
    Ending, Host, HostError, Job, Limit, Limits, Observation, Run, Snapshot, Step,
};

use super::{Identity, Implementation, Request};
use crate::{
    case::Files,
    language, limits,
    outcome::{Cell, Outcome, Status, Value},
};

/// The reference interpreters of every language.
#[derive(Clone, Copy, Debug, Default)]
pub struct Reference;

impl Implementation for Reference {
    fn identity(&self) -> Identity {
        let features = language::ALL.iter().flat_map(|language| language.catalog().feature_ids());
        Identity {
            name: "reference".to_owned(),
            version: Some(env!("CARGO_PKG_VERSION").to_owned()),
            languages: language::names().map(str::to_owned).collect(),
            features: Some(features.map(str::to_owned).collect()),
        }
    }

    fn run(&self, request: &Request<'_>) -> Outcome {
        let mut job = job_for(request);
        job.snapshot = Snapshot::Roots(&request.roots);
        execute(request, &job, &mut |_| {}).0
    }
}

/// The second oracle.
pub(crate) struct Model;

impl Implementation for Model {
    fn identity(&self) -> Identity {
        Identity { name: "model".to_owned(), ..Reference.identity() }
    }

    fn run(&self, request: &Request<'_>) -> Outcome {
        let declined = || Outcome::because(Status::Declined, "this language has no model");
        request.language.run_model(request).unwrap_or_else(declined)
    }
}

/// Runs the reference with its observer. The Store holds every name that the program wrote.
pub(crate) fn observe(request: &Request<'_>) -> (Outcome, Observation) {
    let mut job = job_for(request);
    (job.snapshot, job.observe) = (Snapshot::Written, true);
    execute(request, &job, &mut |_| {})
}

/// Runs the reference with its observer, and shows each step to `on_step`.
pub(crate) fn trace(request: &Request<'_>, on_step: &mut dyn FnMut(&Step<'_>)) -> Observation {
    let mut job = job_for(request);
    (job.observe, job.trace) = (true, true);
    execute(request, &job, on_step).1
}

fn job_for<'a>(request: &Request<'a>) -> Job<'a> {
    let mut job = Job::new(request.source);
    job.limits.steps = request.max_steps;
    job
}

fn execute(
    request: &Request<'_>,
    job: &Job<'_>,
    on_step: &mut dyn FnMut(&Step<'_>),
) -> (Outcome, Observation) {
    let mut host = Captive {
        output: Capture::new(request.max_output),
        stdin: request.stdin,
        files: request.files,
        on_step,
    };
    let run = request.language.run(job, &mut host);
    outcome_of(run, host.output, &job.limits)
}

/// A run of a reference as an outcome.
pub(crate) fn outcome_of(run: Run, output: Capture, limits: &Limits) -> (Outcome, Observation) {
    let mut outcome = match run.ending {
        Ending::Halt => Outcome::new(Status::Halt),
        Ending::Fatal(fault) => Outcome {
            error_kind: Some(fault.kind.to_owned()),
            ..Outcome::because(Status::Fatal, fault.message)
        },
        Ending::Limit(Limit::Host) => {
            Outcome::because(Status::Limit, limits::too_much_output(output.max))
        }
        Ending::Limit(limit) => Outcome::because(Status::Limit, limits::describe(limit, limits).0),
    };
    outcome.stdout = Some(output.text);
    if let Some(state) = run.state {
        outcome.al = Some(state.al.into_iter().map(Value::from_reference).collect());
        outcome.store = Some(state.store.into_iter().collect());
        let cells = state.cells.into_iter().map(|cell| Cell {
            value: Value::from_reference(cell.value),
            children: cell.children.into_iter().collect(),
        });
        outcome.cells = cells.collect();
    }
    (outcome, run.observation)
}

/// Output kept in memory, up to a bound.
pub(crate) struct Capture {
    text: String,
    max: usize,
}

impl Capture {
    pub(crate) fn new(max: usize) -> Self {
        Self { text: String::new(), max }
    }

    pub(crate) fn write(&mut self, text: &str) -> Result<(), HostError> {
        let room = text.floor_char_boundary(self.max - self.text.len());
        self.text.push_str(&text[..room]);
        if room == text.len() { Ok(()) } else { Err(HostError) }
    }
}

/// A host with no way out: all that a run reads comes from the request.
struct Captive<'a> {
    output: Capture,
    stdin: &'a str,
    files: &'a Files,
    on_step: &'a mut dyn FnMut(&Step<'_>),
}

impl Host for Captive<'_> {
    fn write(&mut self, text: &str) -> Result<(), HostError> {
        self.output.write(text)
    }

    fn read_line(&mut self) -> Result<Option<String>, HostError> {
        let line = self.stdin.split_inclusive('\n').next();
        self.stdin = &self.stdin[line.map_or(0, str::len)..];
        Ok(line.map(str::to_owned))
    }

    fn load_module(&mut self, path: &str) -> Option<String> {
        self.files.get(path).cloned()
    }

    fn trace(&mut self, step: &Step<'_>) -> Result<(), HostError> {
        (self.on_step)(step);
        Ok(())
    }
}
