//! The causes so far, and which differences are worth reducing.
//!
//! Nothing here runs the implementation or looks at a clock, so the same calls give the same causes.

use std::{cmp::Reverse, path::Path, sync::Arc};

use somacheck_judge::{ClauseId, Language};

use super::{
    blame,
    bucket::Bucket,
    candidates::RUN_COST,
    likeness::likeness,
    signature::{Signature, traits},
    spectrum::Spectrum,
    task::{Reduced, Task},
};
use crate::{
    case::Case,
    differential::{Comparison, Difference},
    engine::reference::ReferenceRun,
    error::Result,
    results::{CaseResult, FindingKind, Grade, Reduction},
};

/// The work that each program adds to the budgets, unless it shared its start with others.
const ALLOWANCE: i64 = RUN_COST as i64 / 2;

pub(crate) struct Triage<'a> {
    /// Where each finding is written as soon as it is made.
    folder: Option<&'a Path>,
    /// The oracle's name in those files.
    oracle: &'a str,
    buckets: Vec<Bucket>,
    spectra: Vec<Spectrum>,
    /// The work left for reducing differences that a finding explains, in case they hide another
    /// fault: one budget for faults, and one for spec gaps.
    budgets: [i64; 2],
    /// The signature of each time-out. It only grows.
    pub(crate) hangs: Arc<[Signature]>,
}

impl<'a> Triage<'a> {
    pub(crate) fn new(folder: Option<&'a Path>, oracle: &'a str) -> Self {
        let spectra = Language::ALL.iter().copied().map(Spectrum::new).collect();
        let (buckets, budgets, hangs) = Default::default();
        Self { folder, oracle, buckets, spectra, budgets, hangs }
    }

    pub(crate) fn len(&self) -> usize {
        self.buckets.len()
    }

    pub(crate) fn has_failure(&self, strict: bool) -> bool {
        self.buckets
            .iter()
            .any(|it| !it.is_known && Grade::of(&it.example.verdict, strict) == Grade::Fail)
    }

    /// Each cause as a result, with the places of its cases. The gravest kind comes first, and
    /// within a kind the cause that accounts for most.
    pub(super) fn into_causes(mut self, strict: bool) -> Vec<(CaseResult, Vec<usize>)> {
        self.buckets.sort_by_key(|it| (it.signature.kind, Reverse(it.found.count), it.found.first));
        let buckets = std::mem::take(&mut self.buckets);
        let conclude = |bucket: Bucket| {
            let (clauses, cases) = (self.blame(&bucket), bucket.cases.iter().map(|it| it.index));
            let cases = cases.collect();
            (bucket.into_result(clauses, strict), cases)
        };
        buckets.into_iter().map(conclude).collect()
    }

    pub(crate) fn into_findings(self, strict: bool) -> Vec<CaseResult> {
        self.into_causes(strict).into_iter().map(|(finding, _)| finding).collect()
    }

    /// Notes that a case does not count among the passing runs.
    pub(super) fn note_failure(&mut self, case: &Case) {
        self.spectra[case.language() as usize].add_failing(case);
    }

    /// Notes that one more program was tried.
    pub(crate) fn note(&mut self, run: &ReferenceRun, comparison: &Comparison, is_packed: bool) {
        if matches!(comparison, Comparison::Agrees | Comparison::Explained) {
            self.spectra[run.program.language as usize].add_passing(run);
        }
        let allowance = if is_packed { 1 } else { ALLOWANCE };
        self.budgets = self.budgets.map(|budget| budget.saturating_add(allowance));
    }

    /// The faults that are likely to spoil a program which has their traits, after so many `programs`.
    pub(crate) fn spoilers(&self, programs: u64) -> Vec<Signature> {
        let is_likely = |bucket: &&Bucket| {
            let spectrum = &self.spectra[bucket.signature.language as usize];
            let failing = bucket.found.count as f64 / programs.max(1) as f64;
            bucket.signature.kind != FindingKind::SpecGap
                && !bucket.vanishes()
                && 2.0 * failing > spectrum.share_of_programs(&bucket.signature.traits)
        };
        self.buckets.iter().filter(is_likely).map(|bucket| bucket.signature.clone()).collect()
    }

    /// Enters a fault that the baseline lists.
    pub(crate) fn add_known(&mut self, difference: Difference) {
        let bucket = Bucket::new(difference, None, 0);
        self.note_hang(&bucket);
        self.buckets.push(bucket);
    }

    /// Takes the difference that program `number` showed. It is either counted for a finding, or
    /// comes back as a task, for [`commit`](Self::commit) or [`count`](Self::count).
    pub(crate) fn admit(&mut self, number: u64, difference: Difference) -> Option<Task> {
        let mut task = Task::new(number, difference);
        if self.budgets[budget_of(&task)] <= 0 && self.count_if_seen(&task) {
            return None;
        }
        self.brief(&mut task);
        Some(task)
    }

    /// The task of reducing `difference`, whatever explains it.
    pub(crate) fn task(&mut self, number: u64, difference: Difference) -> Task {
        let mut task = Task::new(number, difference);
        self.brief(&mut task);
        task
    }

    /// Tells `task` what is known so far.
    pub(super) fn brief(&mut self, task: &mut Task) {
        if let Some(index) = self.likeliest(&task.signature) {
            let symptoms = &mut self.buckets[index].symptoms;
            symptoms.extend(Some(task.symptom.clone()).filter(|it| !symptoms.contains(it)));
            task.is_familiar = true;
        }
        task.known =
            self.buckets.iter().map(|it| (it.signature.clone(), it.found.tokens)).collect();
    }

    pub(super) fn explains(&self, task: &Task) -> bool {
        self.likeliest(&task.signature).is_some()
    }

    /// Whether a finding explains `task`, and has shown in the same way.
    pub(super) fn has_seen(&self, task: &Task) -> bool {
        let index = self.likeliest(&task.signature);
        index.is_some_and(|index| self.buckets[index].symptoms.contains(&task.symptom))
    }

    /// Counts `task` for such a finding, if there is one.
    pub(crate) fn count_if_seen(&mut self, task: &Task) -> bool {
        self.has_seen(task) && self.count(task)
    }

    /// Counts `task`, unreduced, for a finding that explains it, if there is one.
    pub(crate) fn count(&mut self, task: &Task) -> bool {
        let index = self.likeliest(&task.signature);
        index.inspect(|&index| self.buckets[index].count(1, task.number)).is_some()
    }

    /// Enters what `task` came to, and returns the kind and the program of each new cause. A cause
    /// is kept even if its file cannot be written.
    pub(crate) fn commit(
        &mut self,
        task: &Task,
        reduced: Reduced,
    ) -> Result<Vec<(FindingKind, String)>> {
        let Reduced { best, reduction, stray, work, repetition } = reduced;
        if task.is_familiar {
            self.budgets[budget_of(task)] -= work as i64;
        }
        let bucket_of = |example| {
            let mut bucket = Bucket::new(example, reduction, task.number);
            bucket.repetition = repetition;
            bucket
        };
        let (mut own, mut stray) = (bucket_of(best), stray.map(bucket_of));
        if let Some(smaller) = stray.take_if(|stray| self.likeness(stray, &own).is_some()) {
            own = smaller;
        }
        own.cases.extend(task.case.clone());
        // A whole pack has the traits of nearly every fault.
        if let Some(part) =
            task.part.as_ref().filter(|_| Arc::ptr_eq(&own.example.run, &task.difference.run))
        {
            own.signature.traits = traits(part);
            own.tally.retain(|mark, _| own.signature.traits.contains(mark));
        }
        stray.take_if(|_| task.case.as_ref().is_some_and(|case| case.is_generated));
        let mut news = Vec::new();
        for bucket in stray.into_iter().chain([own]) {
            let (count, program) = (self.len(), bucket.example.program().source.clone());
            let kind = bucket.signature.kind;
            self.enter(bucket)?;
            news.extend((self.len() > count).then_some((kind, program)));
        }
        Ok(news)
    }

    /// Puts `bucket` into the likeliest better one, or else keeps it and lets it take over the worse.
    fn enter(&mut self, mut bucket: Bucket) -> Result<()> {
        self.note_hang(&bucket);
        let better = self.buckets.iter().enumerate().filter(|(_, old)| old.rank() <= bucket.rank());
        let scored = better.filter_map(|(index, old)| Some((index, self.likeness(old, &bucket)?)));
        // Two long programs are much alike whatever their faults, so a reduced one goes first.
        let is_reduced = |index: usize| self.buckets[index].reduction != Some(Reduction::CutShort);
        let order = |a: &(usize, f64), b: &(usize, f64)| {
            is_reduced(a.0).cmp(&is_reduced(b.0)).then(a.1.total_cmp(&b.1))
        };
        if let Some((index, _)) = scored.max_by(order) {
            self.buckets[index].absorb(bucket);
            return Ok(());
        }
        let written = self.folder.map_or(Ok(()), |folder| {
            let clauses = self.blame(&bucket);
            bucket.write(folder, self.oracle, clauses)
        });
        let is_duplicate = |old: &Bucket, new: &Bucket| {
            self.likeness(new, old).is_some() && new.rank() < old.rank()
        };
        let duplicates: Vec<_> =
            (0..self.len()).filter(|&index| is_duplicate(&self.buckets[index], &bucket)).collect();
        duplicates.into_iter().rev().for_each(|index| bucket.absorb(self.buckets.remove(index)));
        self.buckets.push(bucket);
        written
    }

    fn likeness(&self, kept: &Bucket, other: &Bucket) -> Option<f64> {
        likeness(kept, other, &self.spectra[kept.signature.language as usize])
    }

    fn blame(&self, bucket: &Bucket) -> Vec<ClauseId> {
        blame::clauses(bucket, &self.spectra[bucket.signature.language as usize])
    }

    /// The most specific finding that explains `signature`.
    fn likeliest(&self, signature: &Signature) -> Option<usize> {
        let explaining = (0..self.len()).filter(|&index| self.buckets[index].explains(signature));
        explaining.max_by_key(|&index| {
            let own = &self.buckets[index].signature;
            (own.kind == signature.kind, own.traits.len(), usize::MAX - index)
        })
    }

    fn note_hang(&mut self, bucket: &Bucket) {
        if bucket.example.timed_out() && bucket.signature.kind == FindingKind::Timeout {
            self.hangs = self.hangs.iter().chain([&bucket.signature]).cloned().collect();
        }
    }
}

fn budget_of(task: &Task) -> usize {
    usize::from(task.difference.kind == FindingKind::SpecGap)
}

#[cfg(test)]
mod tests {
    use somacheck_judge::{Expectation, Outcome, Program, Status, judge};

    use super::*;
    use crate::triage::bucket::Member;

    /// Enters case number `index`, which should halt and was fatal.
    fn fail(triage: &mut Triage<'_>, index: usize, source: &str, reduction: Reduction) {
        let run = Arc::new(ReferenceRun::new(Program::new(Language::Soma1_0, source), 1000));
        let expectation = Expectation::of_oracle(&run.outcome, &run.annotations).unwrap();
        let outcome = Outcome::new(Status::Fatal);
        let (kind, verdict) = (FindingKind::Bug, judge(&expectation, &outcome, false));
        let difference = Difference { kind, run, expectation, outcome, verdict, witnesses: vec![] };
        let mut task = Task::new(index as u64 + 1, difference);
        task.case = Some(Member { index, clauses: Vec::new(), is_generated: true });
        triage.commit(&task, Reduced::not(&task.difference, Some(reduction))).unwrap();
    }

    #[test]
    fn a_long_case_goes_to_the_reduced_cause_that_explains_it_before_one_that_looks_like_it() {
        let long = r#"1 2 >over >swap >- >dup >+ !a.b a.b. !r "x" "y" >< { 1 } { 2 } >Choose"#;
        let mut triage = Triage::new(None, "");
        fail(&mut triage, 0, "0 1 >*", Reduction::Complete);
        fail(&mut triage, 1, long, Reduction::CutShort);
        fail(&mut triage, 2, &format!("{long} 0 1 >*"), Reduction::CutShort);
        let causes: Vec<_> = triage.into_causes(false).into_iter().map(|(_, it)| it).collect();
        assert_eq!(causes, [vec![0, 2], vec![1]]);
    }
}
