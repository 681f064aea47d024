//! Tests of the SOF reference that a conformance case cannot express.

mod limits;
mod machine;
mod syntax;

use somacheck_interpreter::{Ending, Host, HostError, Job, Run, Snapshot, Step, sof};

/// Input and modules from memory, and a record of what came out.
#[derive(Default)]
struct Memory {
    input: Vec<&'static str>,
    modules: Vec<(&'static str, &'static str)>,
    output: String,
    steps: Vec<String>,
    /// The host refuses output past this many bytes.
    capacity: Option<usize>,
}

impl Host for Memory {
    fn write(&mut self, text: &str) -> Result<(), HostError> {
        self.output.push_str(text);
        if self.capacity.is_some_and(|bytes| self.output.len() > bytes) {
            Err(HostError)
        } else {
            Ok(())
        }
    }

    fn read_line(&mut self) -> Result<Option<String>, HostError> {
        Ok((!self.input.is_empty()).then(|| self.input.remove(0).to_owned()))
    }

    fn load_module(&mut self, path: &str) -> Option<String> {
        self.modules.iter().find(|(name, _)| *name == path).map(|(_, text)| (*text).to_owned())
    }

    fn trace(&mut self, step: &Step<'_>) -> Result<(), HostError> {
        self.steps.push(format!(
            "{} {} [{}] {}",
            step.span.start,
            step.depth,
            step.al,
            step.clauses.join(" ")
        ));
        Ok(())
    }
}

/// Runs `source` with the observer on, and returns all of its final state.
fn observe(source: &str, host: &mut Memory) -> Run {
    let mut job = Job::new(source);
    job.observe = true;
    job.snapshot = Snapshot::Written;
    sof::run(&job, host)
}

/// What `source` prints. It must halt, and do the same whether or not it is observed.
fn output(source: &str) -> String {
    let (mut plain, mut observed) = (Memory::default(), Memory::default());
    assert_eq!(sof::run(&Job::new(source), &mut plain).ending, Ending::Halt);
    assert_eq!(observe(source, &mut observed).ending, Ending::Halt);
    assert_eq!(plain.output, observed.output);
    plain.output
}
