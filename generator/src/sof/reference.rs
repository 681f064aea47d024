//! Short runs of the reference, which guide the generator and the reducer.

use somacheck_interpreter::{Host, HostError, Job, Run, Snapshot, sof};

use super::input::INPUT;

/// The most steps that a generated program takes, far below any limit of the fuzzer.
const STEPS: u64 = 2_000;

/// Runs `source` on the reference, with [`INPUT`] and no output.
pub(super) fn run_reference(source: &str) -> Run {
    let mut job = Job::new(source);
    (job.observe, job.snapshot, job.limits.steps) = (true, Snapshot::Written, STEPS);
    job.limits.memory = 1 << 20;
    sof::run(&job, &mut InputHost(INPUT.split_inclusive('\n')))
}

struct InputHost(std::str::SplitInclusive<'static, char>);

impl Host for InputHost {
    fn write(&mut self, _: &str) -> Result<(), HostError> {
        Ok(())
    }

    fn read_line(&mut self) -> Result<Option<String>, HostError> {
        Ok(self.0.next().map(str::to_owned))
    }
}
