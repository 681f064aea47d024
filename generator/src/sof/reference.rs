//! Short runs of the reference, which guide the generator and the reducer.

use somacheck_interpreter::{Host, HostError, Job, Run, Snapshot, sof};

use super::{input::INPUT, modules::Files};

/// The most steps that a generated program takes, far below any limit of the fuzzer.
const STEPS: u64 = 20_000;

/// Runs `source` on the reference, with [`INPUT`] and no output.
pub(super) fn run_reference(source: &str, files: &Files) -> Run {
    let mut job = Job::new(source);
    (job.observe, job.snapshot, job.limits.steps) = (true, Snapshot::Written, STEPS);
    job.limits.memory = 1 << 20;
    sof::run(&job, &mut QuietHost { input: INPUT.split_inclusive('\n'), files })
}

struct QuietHost<'a> {
    input: std::str::SplitInclusive<'static, char>,
    files: &'a Files,
}

impl Host for QuietHost<'_> {
    fn write(&mut self, _: &str) -> Result<(), HostError> {
        Ok(())
    }

    fn read_line(&mut self) -> Result<Option<String>, HostError> {
        Ok(self.input.next().map(str::to_owned))
    }

    fn load_module(&mut self, path: &str) -> Option<String> {
        self.files.get(path).cloned()
    }
}
