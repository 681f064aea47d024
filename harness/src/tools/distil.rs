//! Making the generated tier of a suite: the programs that cover most of what the written cases do not.

use std::collections::{BTreeMap, BTreeSet, BinaryHeap, HashSet};

use rustc_hash::FxHashSet;
use somacheck_generator::{Interest, pack, reduce, seal, token_count};
use somacheck_judge::{
    Ending, Expectation, Facet, FeatureId, Language, Outcome, Program, Status, Touch, judge,
};
use somacheck_model::Readings;

use crate::{
    case::{self, Case},
    catalog::Catalog,
    engine::{
        implementation::{Implementation, Request},
        model::Model,
        reference::{ReferenceRun, annotate},
    },
    error::Result,
    guide::{Advice, Corpus, MAX_STEPS, Stream},
    language::support,
    parallel,
    text::fingerprint,
};

const SEED: u64 = 1;
/// How many programs are drawn with the same advice.
const EPOCH: u64 = 500;
/// What a program costs, in bytes of text: so many steps count as one, and a start of its own as so many.
const STEPS_PER_BYTE: u64 = 40;
const START: usize = 120;
/// A program is taken if it covers a new context for each so many bytes that it costs.
const WORTH: usize = 160;
/// A case gets programs until it has so many bytes.
const CASE_BYTES: usize = 4_000;
/// The most candidates for one reduction.
const CANDIDATES: usize = 200;

/// The stem of each file of the tier, with its cases.
pub(crate) type Tier = [(&'static str, Vec<Case>); 2];

struct Chosen {
    run: ReferenceRun,
    is_sealed: bool,
}

struct Distiller {
    language: Language,
    features: Vec<FeatureId>,
    /// The model under the reference's answers, and under each other answer.
    models: Vec<Model>,
}

/// The tier that comes from searching `runs` programs. It has every case of the embedded tier, so
/// that ids stay, and then each new one that covers more.
pub(crate) fn distil(language: Language, runs: u64) -> Result<Tier> {
    let with_answer = |(ruling, answer)| {
        let mut readings = Readings::default();
        readings.choose(ruling, answer).expect("the model lists it");
        Model(readings)
    };
    let models = [Model::default()]
        .into_iter()
        .chain(support(language).model.alternatives().into_iter().map(with_answer));
    let features = Catalog::of(language).features.iter().map(|it| it.id.clone()).collect();
    let distiller = Distiller { language, features, models: models.collect() };

    let (mut old, written): (Vec<_>, Vec<_>) =
        case::load_embedded(language)?.into_iter().partition(Case::is_generated);
    let covered = |cases: &[Case]| -> FxHashSet<_> {
        cases.iter().flat_map(|it| cover(&it.program).contexts).collect()
    };
    let (halting, mut failing): (Vec<_>, _) =
        distiller.search(runs).into_iter().partition(|it| it.outcome.status == Status::Halt);
    let (mut settled, mut open) = halting.into_iter().partition(ReferenceRun::is_settled);
    let mut seen = FxHashSet::default();
    let mut chosen = distiller.choose(&mut settled, &mut seen);
    // A context of history stands for many programs, so each is covered twice.
    let mut twice = seen.iter().copied().filter(|context| context % 2 == 0).collect();
    chosen.extend(distiller.choose(&mut settled, &mut twice));
    // A program that fails or is at an open point shows less, and gets what no other covers.
    seen.extend(twice);
    chosen.extend(distiller.choose(&mut open, &mut seen));
    seen.extend(covered(&written));
    chosen.extend(distiller.choose(&mut failing, &mut seen));
    let (sealed, alone): (Vec<_>, Vec<_>) = chosen.into_iter().partition(|it| it.is_sealed);
    let alone = alone.into_iter().map(|it| distiller.case(it.run));
    let mut new: Vec<_> = distiller
        .packs(sealed.into_iter().map(|it| it.run).collect())
        .into_iter()
        .chain(alone)
        .collect();
    let (known, names) =
        (covered(&old), old.iter().map(|it| it.name.clone()).collect::<HashSet<_>>());
    new.retain(|it| {
        !names.contains(&it.name)
            && cover(&it.program).contexts.iter().any(|it| !known.contains(it))
    });
    old.extend(new);
    let (errors, checks) = old.into_iter().partition(|it| it.expectation.ending == Ending::Fatal);
    Ok([("generated-checks", checks), ("generated-errors", errors)])
}

fn cover(program: &Program) -> ReferenceRun {
    ReferenceRun::covered(program.clone(), MAX_STEPS)
}

fn cost(run: &ReferenceRun) -> usize {
    let start = if run.is_packable() { 0 } else { START };
    let printed = run.outcome.stdout.as_ref().map_or(0, String::len)
        + 4 * run.outcome.al.as_ref().map_or(0, Vec::len);
    1 + start
        + run.program.source.len()
        + run.program.files.values().map(String::len).sum::<usize>()
        + printed
        + (run.annotations.steps / STEPS_PER_BYTE) as usize
}

/// Whether a wrong result of it is a fault, and a file can show it plainly.
fn is_usable(run: &ReferenceRun) -> bool {
    let ReferenceRun { program, outcome, annotations, .. } = run;
    let mut texts = program.files.values().chain([&program.source]);
    let is_plain = program.stdin.is_empty()
        && texts.all(|text| !text.contains(|c: char| c.is_control() && c != '\n'));
    // Where the text names every answer, an implementation is held to its own.
    let is_closed = |touch: &Touch| {
        Catalog::of(program.language).ruling(&touch.ruling).is_some_and(|it| it.closed)
    };
    let is_held = outcome.status == Status::Halt
        && annotations.comparable_output.is_none()
        && annotations.touches.iter().all(is_closed);
    is_plain && (run.is_settled() || is_held) && outcome.error_kind.as_deref() != Some("syntax")
}

impl Distiller {
    /// The usable programs of a guided search.
    fn search(&self, runs: u64) -> Vec<ReferenceRun> {
        let stream = Stream::new([(self.language, self.features.clone())].into(), SEED);
        let (mut corpus, mut found) = (Corpus::default(), Vec::new());
        for start in (0..runs).step_by(EPOCH as usize) {
            let mutates = start / EPOCH % 3 == 2;
            let advice = Advice {
                corpus: if mutates { corpus.entries.clone() } else { Vec::new() },
                ..Advice::default()
            };
            let indices: Vec<_> = (start..runs.min(start + EPOCH)).collect();
            for run in
                parallel::map(&indices, parallel::cores(), |&index| stream.run_at(index, &advice))
            {
                corpus.learn(&run);
                // A mutant often overwrites what it computed, so only its failure makes a good check.
                let is_telling = !mutates || run.outcome.status == Status::Fatal;
                found.extend((is_telling && is_usable(&run)).then_some(run));
            }
        }
        found
    }

    /// A greedy set cover: again and again the program with most new contexts for its cost. Each is
    /// taken out of `found`, and reduced.
    fn choose(&self, found: &mut Vec<ReferenceRun>, covered: &mut FxHashSet<u32>) -> Vec<Chosen> {
        let new_in = |run: &ReferenceRun, covered: &FxHashSet<u32>| -> Vec<_> {
            run.contexts.iter().copied().filter(|it| !covered.contains(it)).collect()
        };
        let worth = |run: &ReferenceRun, covered: &FxHashSet<u32>| {
            (new_in(run, covered).len() << 20) / cost(run)
        };
        let mut queue: BinaryHeap<_> =
            found.iter().map(|run| worth(run, covered)).zip(0..).collect();
        let (mut chosen, mut taken) = (Vec::new(), HashSet::new());
        while let Some((before, index)) = queue.pop().filter(|(worth, _)| worth * WORTH >= 1 << 20)
        {
            // A worth only falls, so one that has not fallen is the highest.
            let (run, now): (&ReferenceRun, _) = (&found[index], worth(&found[index], covered));
            if now < before {
                queue.push((now, index));
            } else if let Some(reduced) = self.reduce(run, &new_in(run, covered)) {
                covered.extend(&reduced.run.contexts);
                chosen.push(reduced);
                taken.insert(index);
            }
        }
        let mut indices = 0..;
        found.retain(|_| indices.next().is_some_and(|index| !taken.contains(&index)));
        chosen
    }

    /// A shorter program with the `wanted` contexts. It is sealed if it can be.
    fn reduce(&self, run: &ReferenceRun, wanted: &[u32]) -> Option<Chosen> {
        // What a halting program does after a new context is what shows a fault in it.
        let wanted = if run.outcome.status == Status::Halt { &run.contexts } else { wanted };
        let (mut tries, mut tokens) = (0, token_count(&run.program));
        let program = reduce(&run.program, |candidate| {
            tries += 1;
            // Plainer values would be more alike, and a stale one would no longer show.
            let count = token_count(candidate);
            if tries > CANDIDATES || count >= tokens {
                return if tries > CANDIDATES { Interest::Stop } else { Interest::Invalid };
            }
            let shorter = cover(candidate);
            let ends_alike = shorter.outcome.error_kind == run.outcome.error_kind;
            let contexts: FxHashSet<_> = shorter.contexts.iter().collect();
            let keeps =
                ends_alike && is_usable(&shorter) && wanted.iter().all(|it| contexts.contains(it));
            tokens = if keeps { count } else { tokens };
            keeps.into()
        });
        // With no optional word, sealing adds no feature to a case.
        let sealed = seal(&program, &[], true);
        let mut run = cover(sealed.as_ref().unwrap_or(&program));
        run.contexts.extend(wanted);
        self.is_fair(&run).then_some(Chosen { run, is_sealed: sealed.is_some() })
    }

    /// Whether the model does what the reference does, under every answer to every ruling.
    fn is_fair(&self, run: &ReferenceRun) -> bool {
        let expectation = expectation_of(run);
        let passes = |model: &Model| {
            let features = support(self.language).model.features(&model.0);
            let lacks = |feature: &FeatureId| !features.contains(&feature.as_str());
            let outcome = || {
                model.run(&Request {
                    max_steps: 10 * MAX_STEPS,
                    roots: expectation.roots(),
                    ..Request::new(&run.program)
                })
            };
            run.annotations.features.iter().any(lacks)
                || judge(&expectation, &outcome(), false).mismatches.is_empty()
        };
        // A case at an open point expects the reference's answer, and declares the ruling.
        let models = if run.is_settled() { &self.models[..] } else { &self.models[..1] };
        !parallel::map(models, parallel::cores(), passes).contains(&false)
    }

    /// Cases of several programs each. Those that need the same features go together.
    fn packs(&self, mut runs: Vec<ReferenceRun>) -> Vec<Case> {
        let catalog = Catalog::of(self.language);
        let groups = |run: &ReferenceRun| {
            let group = |id: &FeatureId| {
                catalog
                    .features
                    .iter()
                    .find(|it| it.id == *id)
                    .map(|it| it.group.as_ref().unwrap_or(&it.id))
            };
            let groups = run.annotations.features.iter().filter_map(group);
            // A command that takes its program on stdin can run no modules.
            (!run.program.files.is_empty(), groups.collect::<BTreeSet<_>>())
        };
        runs.sort_by_cached_key(groups);
        let mut pending = Vec::new();
        for mut alike in runs.chunk_by(|a, b| groups(a) == groups(b)) {
            while !alike.is_empty() {
                let totals = alike
                    .iter()
                    .scan(0, |total, run| Some(std::mem::replace(total, *total + cost(run))));
                let count = totals.take_while(|&before| before < CASE_BYTES).count();
                pending.extend(alike.split_off(..count));
            }
        }
        let mut cases = Vec::new();
        while let Some(parts) = pending.pop() {
            let Some(run) = pack(parts.iter().map(|it| &it.program)).map(|it| cover(&it)) else {
                continue;
            };
            if run.is_packable() && self.is_fair(&run) {
                let mut case = self.case(run);
                // What is left of the Store has been printed, so a plain command needs no probe.
                [Facet::Al, Facet::Store].into_iter().for_each(|it| case.expectation.forget(it));
                cases.push(case);
            } else if parts.len() > 1 {
                pending.extend(parts.chunks(parts.len().div_ceil(2)));
            }
        }
        cases.reverse();
        cases
    }

    /// Its name depends on its program alone. It cites what any program rests on: if it fails, the
    /// cause says which clause is at fault.
    fn case(&self, run: ReferenceRun) -> Case {
        let modules = run.program.files.iter().flat_map(|(path, text)| [path.as_str(), text]);
        let name = fingerprint(&(run.program.source.clone() + &modules.collect::<String>()));
        let mut case = Case::new(&name, run.program.clone(), expectation_of(&run));
        let (catalog, common) =
            (Catalog::of(self.language), annotate(&Program::new(self.language, "0")).clauses);
        let is_general =
            |id: &&_| run.annotations.clauses.contains(*id) && catalog.describe(id).is_some();
        let general = common.iter().rev().find(is_general).or(run.annotations.clauses.last());
        case.clauses.extend(general.cloned());
        case.declare(&run.annotations);
        case
    }
}

/// How it ends and what it prints, which a plain command shows in one start, and any state that a
/// halting program leaves.
fn expectation_of(run: &ReferenceRun) -> Expectation {
    let Outcome { status, al, store, .. } = &run.outcome;
    let mut expectation =
        Expectation::of_oracle(&run.outcome, &run.annotations).unwrap_or_default();
    if run.is_settled() {
        expectation = expectation.required();
    }
    if *status != Status::Halt
        || al.iter().all(Vec::is_empty) && store.iter().all(BTreeMap::is_empty)
    {
        [Facet::Al, Facet::Store].into_iter().for_each(|facet| expectation.forget(facet));
    }
    (expectation.graph, expectation.open) = (None, Vec::new());
    expectation
}
