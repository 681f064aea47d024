//! Runs of the reference, which tell what a program that is being written does.

use somacheck_interpreter::soma::{self, Edition};
use somacheck_interpreter::{Ending, Facet, Host, HostError, Job, Run, Snapshot};

use super::input::INPUT;

/// The most steps of a program that is checked here, far below any limit of the fuzzer.
const STEPS: u64 = 100_000;
/// The most bytes that it may print.
const OUTPUT: usize = 20_000;

/// Runs `source` under the observer, with [`INPUT`].
pub(super) fn run_reference(
    edition: Edition,
    source: &str,
    snapshot: Snapshot<'_>,
    tolerates: &[&str],
) -> Run {
    run_reference_within(STEPS, edition, source, snapshot, tolerates)
}

/// The same, for at most `steps` steps.
pub(super) fn run_reference_within(
    steps: u64,
    edition: Edition,
    source: &str,
    snapshot: Snapshot<'_>,
    tolerates: &[&str],
) -> Run {
    let mut job = Job::new(source);
    (job.observe, job.snapshot, job.tolerates) = (true, snapshot, tolerates);
    job.limits.steps = steps;
    job.limits.memory = 1 << 20;
    soma::run(edition, &job, &mut Console { lines: INPUT.split_inclusive('\n'), printed: 0 })
}

/// Whether `run` halts, with output that no ruling affects.
pub(super) fn is_settled(run: &Run) -> bool {
    let is_harmless = |facet| matches!(facet, Facet::Al | Facet::Store);
    run.ending == Ending::Halt
        && run.observation.comparable_output.is_none()
        && run.observation.touches.iter().all(|touch| is_harmless(touch.facet))
}

struct Console {
    lines: std::str::SplitInclusive<'static, char>,
    printed: usize,
}

impl Host for Console {
    fn write(&mut self, text: &str) -> Result<(), HostError> {
        self.printed += text.len();
        if self.printed > OUTPUT { Err(HostError) } else { Ok(()) }
    }

    fn read_line(&mut self) -> Result<Option<String>, HostError> {
        Ok(self.lines.next().map(str::to_owned))
    }
}
