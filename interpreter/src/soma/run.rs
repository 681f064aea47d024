//! One run from text to result: compile, execute, observe the end, and copy the state out.

use super::Flow;
use super::code::Code;
use super::dialect::Dialect;
use super::heap::Heap;
use super::machine::Machine;
use super::observe::Observer;
use super::syntax::Scanner;
use crate::{Ending, Host, HostError, Job, Observation, Run, Snapshot, State};

pub(super) fn run<E: Dialect, const O: bool>(job: &Job<'_>, host: &mut dyn Host) -> Run {
    let mut code = Code::new(job.source);
    let (heap, mut observer, outcome) = load::<E>(&mut code, job);
    let mut steps = 0;
    let (ending, state) = match outcome.map_err(|ending| *ending) {
        Ok(()) => {
            let mut machine = Machine::<E, O>::new(&code, heap, observer, job, host);
            let ending = machine.run();
            steps = machine.steps_taken();
            let result = machine.conclude(ending, job.snapshot);
            observer = machine.observer;
            result
        }
        Err(ending @ Ending::Fatal(_)) => {
            if O {
                E::observe_syntax_error(&mut observer, job, |job| rehearse::<E>(&code, heap, job));
                observer.observe_fatal_al();
            }
            let wanted = !matches!(job.snapshot, Snapshot::Nothing);
            (ending, wanted.then(State::default))
        }
        Err(ending) => (ending, None),
    };
    if O && let Some(state) = &state {
        E::observe_store(&mut observer, &code, job.snapshot, state);
    }
    let observation = if O { observer.report::<E>(&code) } else { Observation::default() };
    Run { ending, state, observation, steps }
}

/// Compiles a job's text into `code`.
pub(super) fn load<'a, E: Dialect>(code: &mut Code<'a>, job: &Job<'a>) -> (Heap, Observer, Flow) {
    let mut heap = Heap::new(job.limits);
    let mut scanner = Scanner::new(E::EDITION, job.source, job.limits);
    let outcome = code.compile::<E>(&mut scanner, &mut heap);
    if let Snapshot::Roots(roots) = job.snapshot {
        for root in roots.iter().filter(|root| E::is_predefined(root)) {
            let name = code.names.intern(root.clone().into());
            code.usage_mut(name).is_looked_up = true;
        }
    }
    E::link(code);
    (heap, Observer::new(scanner.record), outcome)
}

/// Runs code with no host, only to see what it would do.
fn rehearse<E: Dialect>(code: &Code<'_>, heap: Heap, job: &Job<'_>) -> (Ending, Observer) {
    let mut host = NoHost;
    let observer = Observer::new(Default::default());
    let mut machine = Machine::<E, true>::new(code, heap, observer, job, &mut host);
    (machine.run(), machine.observer)
}

struct NoHost;

impl Host for NoHost {
    fn write(&mut self, _text: &str) -> Result<(), HostError> {
        Ok(())
    }

    fn read_line(&mut self) -> Result<Option<String>, HostError> {
        Ok(None)
    }
}
