//! Giving a program enough steps and time to tell a hang from slowness.
//!
//! Steps follow the reference's count. Time follows the implementation's own speed, which is
//! measured after each time-out, so that the load of the machine at that moment is taken in.

use std::{
    sync::{
        OnceLock,
        atomic::{AtomicBool, AtomicUsize, Ordering},
    },
    time::{Duration, Instant},
};

use somacheck_judge::{Language, Outcome, Program, Status};

use super::{
    backend::{Backend, Kind},
    implementation::{DEFAULT_STEPS, Request, SPARE_OUTPUT},
};
use crate::error::Error;

/// The most work of a program that the reference "ends at once". Only such a one can be said to
/// hang by the clock: a sound implementation may take quadratic time for a long one.
const SHORT: u64 = 3_000;
/// The pushes in the program by which speed is measured.
const PUSHES: u32 = 2_000;
/// How many times as long as a push one step may take. A library word may be written in SOMA.
const STEP_MARGIN: u32 = 200;
/// The least time that any program gets.
const LEAST_TIME: Duration = Duration::from_millis(250);
/// A second try gets up to this long, or four time-outs if that is longer.
const SECOND_TRY: Duration = Duration::from_secs(10);
/// With this many time-outs, and few answers, an implementation is taken to hang on nearly all.
const HOPELESS: usize = 4;
/// Enough steps for a program that never ends to show its first output.
pub(crate) const ENDLESS_STEPS: u64 = 100_000;
/// How long a command is watched on a program that never ends, beyond its start-up.
const WATCH: Duration = Duration::from_secs(1);

/// What a program costs the reference.
#[derive(Clone, Copy)]
pub(crate) struct Work {
    /// Its steps, and one for each 16 bytes of text.
    steps: u64,
    output: usize,
}

/// How one run is carried out.
#[derive(Clone, Copy, Default)]
pub(crate) struct Terms {
    /// Whether a likely hang is returned unconfirmed, so that a fault which makes many programs
    /// hang does not use up a fuzzing run.
    pub(crate) quick: bool,
    /// Whether an adapter gets a new process for it.
    pub(crate) isolated: bool,
    /// When any wait ends.
    pub(crate) until: Option<Instant>,
}

/// Why there is no outcome to judge.
#[derive(Clone, Debug)]
pub(crate) enum NoOutcome {
    /// It did not end within this time, and may only be slow.
    Slow(Duration),
    /// [`Terms::until`] came while a short program was still running.
    CutShort,
    /// The harness could not run it.
    Failed(Error),
}

pub(crate) struct Runner {
    pub(super) backend: Box<dyn Backend>,
    timeout: Duration,
    has_answered: AtomicBool,
    /// Whether the empty program was waited for in vain.
    hung_on_nothing: AtomicBool,
    /// How many programs that should end have done so, and how many have not.
    ended: AtomicUsize,
    hung: AtomicUsize,
    /// The implementation's speed when it was first confirmed to hang.
    speed_at_hang: OnceLock<Speed>,
}

#[derive(Clone, Copy)]
struct Speed {
    startup: Duration,
    push: Duration,
}

impl Work {
    /// The steps of a program that the reference does not run as it is expected to.
    pub(crate) const UNKNOWN_STEPS: u64 = DEFAULT_STEPS / 100;

    pub(crate) fn new(program: &Program, steps: u64, output: usize) -> Self {
        let text = program.source.len() + program.files.values().map(String::len).sum::<usize>();
        Self { steps: steps + text as u64 / 16, output }
    }

    /// The same program, with probe code after it.
    pub(super) fn with_probes(self, added_bytes: usize) -> Self {
        Self { steps: self.steps + added_bytes as u64 / 4, output: self.output + (1 << 20) }
    }

    /// A request with bounds that nearly any sound implementation keeps to.
    pub(crate) fn request(self, program: &Program) -> Request<'_> {
        let (max_steps, max_output) = (20_000 + 100 * self.steps, SPARE_OUTPUT + self.output);
        Request { max_steps, max_output, ..Request::new(program) }
    }

    /// Raises the bounds so far that only a hang or a flood passes them.
    fn widen(self, request: &mut Request<'_>) {
        let wide = (1_000_000 + 10_000 * self.steps).min(DEFAULT_STEPS);
        request.max_steps = wide.max(2 * request.max_steps);
        request.max_output = request.max_output.saturating_mul(16).min(1 << 28);
    }
}

impl Speed {
    /// Several times what a sound implementation of this speed needs for short `work`.
    fn ample(self, work: Work) -> Duration {
        LEAST_TIME + 5 * self.startup + self.push * STEP_MARGIN * work.steps.min(SHORT) as u32
    }
}

impl Runner {
    pub(super) fn new(backend: Box<dyn Backend>, timeout: Duration) -> Self {
        let (has_answered, hung_on_nothing, ended, hung, speed_at_hang) = Default::default();
        Self { backend, timeout, has_answered, hung_on_nothing, ended, hung, speed_at_hang }
    }

    /// Whether it has hung so often that a question is not worth the wait.
    pub(super) fn is_hopeless(&self) -> bool {
        let [ended, hung] = [&self.ended, &self.hung].map(|count| count.load(Ordering::Relaxed));
        self.is_mute() || hung >= HOPELESS * ended.max(1)
    }

    /// Whether it has never answered, not even the empty program.
    fn is_mute(&self) -> bool {
        self.hung_on_nothing.load(Ordering::Relaxed) && !self.has_answered.load(Ordering::Relaxed)
    }

    /// One run, with the usual time-out.
    pub(super) fn run_once(&self, request: Request<'_>) -> Result<Outcome, Error> {
        self.execute(&Request { timeout: self.timeout, ..request })
    }

    /// The same for the simplest program, from which the backend may learn.
    pub(super) fn smoke_test(&self, request: Request<'_>) -> Result<Outcome, Error> {
        let outcome = self.backend.smoke_test(&Request { timeout: self.timeout, ..request })?;
        Ok(self.noted(outcome))
    }

    /// Runs a program that should end. Unless `terms` are quick, a limit or a time-out is a hang.
    pub(super) fn run(
        &self,
        mut request: Request<'_>,
        work: Work,
        terms: Terms,
    ) -> Result<Outcome, NoOutcome> {
        request.isolated = terms.isolated;
        let outcome = self.wait_for(&mut request, work, terms);
        let has_ended = outcome.as_ref().is_ok_and(|it| it.status != Status::Timeout);
        let count = if has_ended { &self.ended } else { &self.hung };
        count.fetch_add(1, Ordering::Relaxed);
        let outcome = outcome?;
        if outcome.status != Status::Limit || terms.quick {
            return Ok(outcome);
        }
        work.widen(&mut request);
        self.wait_for(&mut request, work, terms)
    }

    /// Runs a program that never ends, until `has_shown_enough`.
    pub(super) fn watch(
        &self,
        mut request: Request<'_>,
        has_shown_enough: impl Fn(&Outcome) -> bool,
    ) -> Result<Outcome, Error> {
        request.max_steps = ENDLESS_STEPS;
        if self.backend.kind() == Kind::Command {
            let startup = self.time(request.language, "", self.timeout)?.unwrap_or(self.timeout);
            request.timeout = self.timeout.min(WATCH + 2 * startup);
            let outcome = self.execute(&request)?;
            if outcome.status != Status::Timeout || has_shown_enough(&outcome) {
                return Ok(outcome);
            }
        }
        self.run_once(request)
    }

    fn wait_for(
        &self,
        request: &mut Request<'_>,
        work: Work,
        terms: Terms,
    ) -> Result<Outcome, NoOutcome> {
        let (is_short, language) = (work.steps <= SHORT, request.language);
        let mut run_for = |time: Duration| {
            let left = terms.until.map(|until| until.saturating_duration_since(Instant::now()));
            request.timeout = left.map_or(time, |left| left.min(time));
            match self.execute(request).map_err(NoOutcome::Failed)? {
                outcome if outcome.status != Status::Timeout || request.timeout == time => {
                    Ok(outcome)
                }
                _ if is_short => Err(NoOutcome::CutShort),
                _ => Err(NoOutcome::Slow(request.timeout)),
            }
        };
        if let Some(speed) = self.speed_at_hang.get().filter(|_| terms.quick && is_short) {
            return run_for(speed.ample(work).min(self.timeout));
        }
        let first = run_for(self.timeout)?;
        if first.status != Status::Timeout || self.is_mute() {
            return Ok(first);
        }
        if terms.quick && !is_short {
            return Err(NoOutcome::Slow(self.timeout));
        }
        let longest = SECOND_TRY.max(4 * self.timeout);
        // One that has never answered, and does not answer the empty program, hangs on everything.
        let has_answered = self.has_answered.load(Ordering::Relaxed);
        let allowed = if has_answered { longest } else { 2 * self.timeout };
        let Some(speed) = self.measure(language, allowed)? else {
            self.hung_on_nothing.store(true, Ordering::Relaxed);
            return if has_answered { Err(NoOutcome::Slow(self.timeout)) } else { Ok(first) };
        };
        let ample = Some(2 * speed.ample(work)).filter(|ample| is_short && *ample <= longest);
        match run_for(ample.unwrap_or(longest))? {
            second if second.status != Status::Timeout => Ok(second),
            _ if ample.is_none() => Err(NoOutcome::Slow(longest)),
            _ => {
                self.speed_at_hang.get_or_init(|| speed);
                Ok(first)
            }
        }
    }

    /// `None` if the empty program does not end within `allowed`.
    fn measure(&self, language: Language, allowed: Duration) -> Result<Option<Speed>, NoOutcome> {
        let time = |source: &str| self.time(language, source, allowed).map_err(NoOutcome::Failed);
        // An adapter that timed out was ended, and the first run includes the start of a new one.
        let Some(first) = time("")? else { return Ok(None) };
        let startup = if self.backend.kind() == Kind::Adapter { time("")? } else { Some(first) };
        let Some(startup) = startup else { return Ok(None) };
        let pushes = time(&"1 ".repeat(PUSHES as usize))?.unwrap_or(allowed);
        Ok(Some(Speed { startup, push: pushes.saturating_sub(startup) / PUSHES }))
    }

    fn time(
        &self,
        language: Language,
        source: &str,
        timeout: Duration,
    ) -> Result<Option<Duration>, Error> {
        let (program, started) = (Program::new(language, source), Instant::now());
        let outcome = self.execute(&Request { timeout, ..Request::new(&program) })?;
        Ok((outcome.status != Status::Timeout).then(|| started.elapsed()))
    }

    fn execute(&self, request: &Request<'_>) -> Result<Outcome, Error> {
        self.backend.execute(request).map(|outcome| self.noted(outcome))
    }

    fn noted(&self, outcome: Outcome) -> Outcome {
        self.has_answered.fetch_or(outcome.status != Status::Timeout, Ordering::Relaxed);
        outcome
    }
}

impl std::fmt::Display for NoOutcome {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Slow(time) => {
                write!(f, "it did not end in {time:.1?}, and may only be slow: raise --timeout")
            }
            Self::CutShort => f.write_str(
                "a program that the reference ends at once was still running when the time was up",
            ),
            Self::Failed(error) => f.write_str(error.message()),
        }
    }
}
