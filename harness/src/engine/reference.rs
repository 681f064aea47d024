//! The references as an engine, and their observer.

use somacheck_interpreter::{Ending, Job, Observation, Run, Snapshot, Step};
use somacheck_judge::{Annotations, Facet, Language, Outcome, Program, Status};

use super::{
    host::{Capture, MemoryHost, outcome_of},
    implementation::{DEFAULT_STEPS, Identity, Implementation, Request},
};
use crate::{
    catalog::Catalog,
    language::{self, support},
    text::strings,
};

/// The most output of a program that is compared.
const MAX_OUTPUT: usize = 16 << 20;

/// The reference interpreters of every language.
#[derive(Clone, Copy, Debug, Default)]
pub struct Reference;

impl Implementation for Reference {
    fn identity(&self) -> Identity {
        let features = Language::ALL.iter().flat_map(|&it| Catalog::of(it).feature_ids());
        Identity {
            name: "reference".to_owned(),
            version: Some(env!("CARGO_PKG_VERSION").to_owned()),
            languages: strings(language::names()),
            features: Some(strings(features)),
            takes_bytes: true,
        }
    }

    fn run(&self, request: &Request<'_>) -> Outcome {
        let mut job = job_for(request);
        job.snapshot = Snapshot::Roots(&request.roots);
        let (run, output) = execute(request, &job, &mut |_| {});
        outcome_of(run, output, &job.limits).0
    }
}

/// One observed run of the reference.
#[derive(Clone)]
pub(crate) struct ReferenceRun {
    pub(crate) program: Program,
    /// Its Store holds every name that the program wrote.
    pub(crate) outcome: Outcome,
    pub(crate) annotations: Annotations,
    /// The token at which it was fatal.
    pub(crate) fatal_token: Option<String>,
    /// Its coverage in context, if that was asked for.
    pub(crate) contexts: Vec<u32>,
}

impl ReferenceRun {
    /// Whether it ends as it would at a word that only another implementation has.
    pub(crate) fn meets_unknown_word(&self) -> bool {
        matches!(
            self.outcome.error_kind.as_deref(),
            Some("undefined-path" | "not-executable" | "name")
        )
    }

    pub(crate) fn new(program: Program, max_steps: u64) -> Self {
        Self::observe(program, max_steps, false)
    }

    /// The same, with its [`contexts`](Self::contexts).
    pub(crate) fn covered(program: Program, max_steps: u64) -> Self {
        Self::observe(program, max_steps, true)
    }

    fn observe(program: Program, max_steps: u64, contexts: bool) -> Self {
        let request = Request { max_steps, max_output: MAX_OUTPUT, ..Request::new(&program) };
        let mut job = job_for(&request);
        (job.snapshot, job.observe, job.contexts) = (Snapshot::Written, true, contexts);
        let (mut run, output) = execute(&request, &job, &mut |_| {});
        let contexts = std::mem::take(&mut run.observation.contexts);
        let fatal_token = match &run.ending {
            Ending::Fatal(fault) => program.source.get(fault.span.start..fault.span.end),
            _ => None,
        };
        let fatal_token = fatal_token.map(str::to_owned);
        let (outcome, annotations) = outcome_of(run, output, &job.limits);
        Self { program, outcome, annotations, fatal_token, contexts }
    }

    /// Whether it ends, and no ruling affects how or what it prints.
    pub(crate) fn is_settled(&self) -> bool {
        let Annotations { touches, comparable_output, .. } = &self.annotations;
        matches!(self.outcome.status, Status::Halt | Status::Fatal)
            && comparable_output.is_none()
            && touches.iter().all(|touch| matches!(touch.facet, Facet::Al | Facet::Store))
    }

    /// Whether it halts and is settled, as each program of a pack must.
    pub(crate) fn is_packable(&self) -> bool {
        self.outcome.status == Status::Halt && self.is_settled()
    }
}

/// What the reference's observer says of `program`: the clauses that it passes through, and the
/// parts of its outcome that the text leaves open.
pub fn annotate(program: &Program) -> Annotations {
    ReferenceRun::new(program.clone(), DEFAULT_STEPS).annotations
}

/// Runs the reference, and reports every top-level name that the program wrote.
pub(crate) fn run_whole(request: &Request<'_>) -> Outcome {
    let mut job = job_for(request);
    job.snapshot = Snapshot::Written;
    let (run, output) = execute(request, &job, &mut |_| {});
    outcome_of(run, output, &job.limits).0
}

/// Runs the reference with its observer, and shows each step to `on_step`.
pub(super) fn trace(program: &Program, on_step: &mut dyn FnMut(&Step<'_>)) -> Observation {
    let request = Request { max_output: MAX_OUTPUT, ..Request::new(program) };
    let mut job = job_for(&request);
    (job.observe, job.trace) = (true, true);
    execute(&request, &job, on_step).0.observation
}

/// Runs the reference, and checks its invariants after each step.
pub(crate) fn check_invariants(request: &Request<'_>) -> Result<(), String> {
    let mut on_step = |_: &Step<'_>| {};
    let mut host = MemoryHost::new(request, &mut on_step);
    (support(request.language).check_invariants)(&job_for(request), &mut host)
}

/// The first module that the program asks for and lacks.
pub(crate) fn missing_module(request: &Request<'_>) -> Option<String> {
    let mut on_step = |_: &Step<'_>| {};
    let mut host = MemoryHost::new(request, &mut on_step);
    (support(request.language).run)(&job_for(request), &mut host);
    host.missing_module
}

fn job_for<'a>(request: &Request<'a>) -> Job<'a> {
    let mut job = Job::new(request.text());
    job.limits.steps = request.max_steps;
    job
}

fn execute(
    request: &Request<'_>,
    job: &Job<'_>,
    on_step: &mut dyn FnMut(&Step<'_>),
) -> (Run, Capture) {
    let mut host = MemoryHost::new(request, on_step);
    ((support(request.language).run)(job, &mut host), host.output)
}
