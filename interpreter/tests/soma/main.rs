//! What the conformance suites cannot show about the SOMA reference: its limits, its behaviour on
//! huge input, its parser and printer, and its reports.

mod containers;
mod growth;
mod limits;
mod reports;
mod syntax;
mod touches;

use somacheck_interpreter::soma::{self, Edition};
use somacheck_interpreter::{
    Ending, Host, HostError, Job, Limits, Observation, Run, Snapshot, Step, Value,
};

use Edition::{V1_0, V1_1};

/// A host that keeps what it is given.
#[derive(Default)]
struct Recorder {
    output: String,
    /// One line for each traced step.
    trace: Vec<String>,
    /// How many bytes of output it takes before it refuses.
    room: Option<usize>,
}

impl Host for Recorder {
    fn write(&mut self, text: &str) -> Result<(), HostError> {
        if self.room.is_some_and(|room| self.output.len() + text.len() > room) {
            return Err(HostError);
        }
        self.output.push_str(text);
        Ok(())
    }

    fn read_line(&mut self) -> Result<Option<String>, HostError> {
        Ok(Some("a line\n".to_owned()))
    }

    fn trace(&mut self, step: &Step<'_>) -> Result<(), HostError> {
        let Step { span, thread, depth, al, clauses, rulings, .. } = step;
        let (start, marks) = (span.start, [*clauses, *rulings].concat().join(" "));
        self.trace.push(format!("@{start} t{thread} d{depth} [{al}] {marks}"));
        Ok(())
    }
}

/// Runs a job that `adjust` has changed. By default its state is the AL alone.
fn run_with(edition: Edition, source: &str, adjust: impl FnOnce(&mut Job<'_>)) -> (Run, Recorder) {
    let mut job = Job::new(source);
    job.snapshot = Snapshot::Roots(&[]);
    adjust(&mut job);
    let mut host = Recorder::default();
    (soma::run(edition, &job, &mut host), host)
}

fn observe(edition: Edition, source: &str) -> Observation {
    run_with(edition, source, |job| job.observe = true).0.observation
}

fn ending_under(edition: Edition, source: &str, adjust: impl FnOnce(&mut Limits)) -> Ending {
    run_with(edition, source, |job| adjust(&mut job.limits)).0.ending
}

/// The final AL, top first, of a program that must halt.
fn al_under(edition: Edition, source: &str, adjust: impl FnOnce(&mut Limits)) -> Vec<Value> {
    let (run, _) = run_with(edition, source, |job| adjust(&mut job.limits));
    assert_eq!(run.ending, Ending::Halt);
    run.state.expect("a run that halts has a state").al
}

fn al(edition: Edition, source: &str) -> Vec<Value> {
    al_under(edition, source, |_| {})
}

fn int(number: impl ToString) -> Value {
    Value::Int(number.to_string())
}

/// A program that runs `body` so many times, with the round's number in `i`.
fn repeat(edition: Edition, rounds: usize, body: &str) -> String {
    match edition {
        V1_0 => format!(
            "0 !i {{ {body} i 1 >+ !i i {rounds} >< {{ again }} {{ Nil }} >Choose }} !again again >Chain >drop"
        ),
        V1_1 => format!("0 !i {rounds} {{ {body} i >inc !i }} >times"),
    }
}
