//! Holding a run that touches open points to the implementation's readings.

use std::{cell::LazyCell, sync::Arc};

use somacheck_judge::{
    Conclusion, Expectation, Facet, Fit, Outcome, Part, Reading, RulingId, Status, Touch, Verdict,
    judge,
};
use somacheck_model::Readings;

use super::{
    prediction::{predict, with_answer},
    profile::Profile,
};
use crate::{
    catalog::{Answer, Ruling},
    engine::{
        backend::Kind,
        implementation::{Implementation, Request},
        model::Model,
        reference::ReferenceRun,
        runner::{NoOutcome, Terms, Work},
        running::Engine,
        target::Target,
    },
};

/// The most steps of the model, which reclaims no memory.
const MAX_STEPS: u64 = 4_000_000;

/// One run of the implementation, with all that was known beforehand.
#[derive(Clone, Copy)]
pub(crate) struct Run<'a> {
    pub(crate) engine: &'a Engine,
    pub(crate) profile: &'a Profile,
    pub(crate) reference: &'a ReferenceRun,
    /// What the reference's answers give.
    pub(crate) expectation: &'a Expectation,
    pub(crate) outcome: &'a Outcome,
    pub(crate) work: Work,
    pub(crate) terms: Terms,
}

impl Run<'_> {
    /// How the outcome stands to the readings. `verdict` is that against `expectation`. `None`
    /// leaves it as it is.
    pub(crate) fn fit(self, verdict: &Verdict) -> Result<Option<Fit>, NoOutcome> {
        let (profile, is_pass) = (self.profile, verdict.conclusion == Conclusion::Pass);
        if is_pass && !self.touched().any(|(_, ruling)| profile.departs(ruling)) {
            return Ok(None);
        }
        if let Some(fit) = self.fair_stop().filter(|_| !is_pass) {
            return Ok(Some(fit));
        }
        let (predicted, Some(expectation)) = self.predict(&profile.model) else {
            return Ok(self.when_endless());
        };
        let departure = self.judge(&expectation)?;
        if departure.mismatches.is_empty() {
            return Ok(Some(self.explained(&predicted, None)));
        }
        let bears = |ruling: &Ruling| {
            self.touched().any(|(touch, it)| it.id == ruling.id && affects(touch, &departure))
        };
        // Where its readings lead the run elsewhere, it may reach rulings that the observer did not.
        let is_observed = judge(&expectation, &self.reference.outcome, false).mismatches.is_empty();
        let may_bear = |ruling: &&Ruling| !is_observed || bears(ruling);
        let changes = |ruling: &Ruling| {
            let mut others =
                ruling.answers.iter().map(|it| with_answer(&profile.model, &ruling.id, &it.id));
            others.any(|other| {
                let changed = judge(&expectation, &Model(other).run(&self.request()), false);
                changed
                    .mismatches
                    .iter()
                    .any(|it| it.part == Part::Status || is_wrong_in(&departure, it.part))
            })
        };
        let rulings: Vec<_> = profile.catalog().rulings.iter().filter(may_bear).collect();
        let has_ended = matches!(self.outcome.status, Status::Halt | Status::Fatal);
        let mut unpredictable =
            rulings.iter().filter(|it| has_ended && profile.is_unpredictable(it));
        if let Some(ruling) = unpredictable.find(|it| bears(it) || changes(it)) {
            let name = match profile.allowed(ruling) {
                [only] => only.to_string(),
                _ => "varies".to_owned(),
            };
            let in_text = ruling.answers.iter().all(|it| !it.source.is_empty());
            return Ok(Some(Fit::Fits { answers: vec![(ruling.id.clone(), name)], in_text }));
        }
        for ruling in &rulings {
            // An answer that is not listed may keep a loop from ending, if a listed one can.
            let allowed = profile.allowed(ruling);
            let is_unlisted =
                !has_ended && matches!(allowed, [Reading::Unexplained | Reading::Own]);
            if allowed.len() < 2 && !is_unlisted {
                continue;
            }
            let is_allowed =
                |it: &&Answer| is_unlisted || allowed.contains(&Reading::Answer(it.id.clone()));
            if let Some((answer, predicted)) =
                self.fitting_answer(ruling, ruling.answers.iter().filter(is_allowed))?
            {
                return Ok(Some(self.explained(&predicted, Some((ruling, answer)))));
            }
        }
        let binding =
            if has_ended { self.binding(&rulings, is_observed, &bears, &changes)? } else { None };
        let touches = self.touched().filter(|(touch, _)| affects(touch, &departure));
        let mut rulings: Vec<RulingId> = touches.map(|(touch, _)| touch.ruling.clone()).collect();
        rulings.sort();
        rulings.dedup();
        let mut verdict = departure;
        verdict.rulings = rulings;
        Ok(Some(Fit::Departs { verdict, binding }))
    }

    /// Each ruling that the reference's run touched, with its parts.
    fn touched(&self) -> impl Iterator<Item = (&Touch, &Ruling)> {
        let (touches, catalog) =
            (self.reference.annotations.touches.iter(), self.profile.catalog());
        touches.flat_map(move |touch| catalog.parts_of(&touch.ruling).map(move |it| (touch, it)))
    }

    fn request(&self) -> Request<'_> {
        let request = self.work.request(&self.reference.program);
        Request {
            roots: self.expectation.roots(),
            max_steps: request.max_steps.min(MAX_STEPS),
            ..request
        }
    }

    /// A case states only some parts. Where it ends as the reference does, the others stay out.
    fn predict(&self, model: &Readings) -> (Outcome, Option<Expectation>) {
        let (outcome, mut expectation) = predict(model, &self.request());
        if let Some(it) =
            expectation.as_mut().filter(|_| outcome.status == self.reference.outcome.status)
        {
            let parts = [Facet::Output, Facet::Al, Facet::Store].into_iter();
            parts
                .filter(|&facet| !self.expectation.compares(facet))
                .for_each(|facet| it.forget(facet));
            if self.expectation.graph.is_none() {
                it.graph = None;
            }
        }
        (outcome, expectation)
    }

    /// The verdict against `expectation`, for which a plain command is probed anew.
    fn judge(&self, expectation: &Expectation) -> Result<Verdict, NoOutcome> {
        if self.engine.kind() != Kind::Command {
            return Ok(judge(expectation, self.outcome, false));
        }
        let mut outcome = self.outcome.clone();
        outcome.probed = None;
        let unprobed = judge(expectation, &outcome, false);
        let needs_probes = outcome.status == Status::Halt && expectation.concerns_state();
        if !needs_probes || !unprobed.mismatches.is_empty() {
            return Ok(unprobed);
        }
        let program = &self.reference.program;
        self.engine.probe(program, expectation, self.work, self.terms, &mut outcome)?;
        let verdict = judge(expectation, &outcome, false);
        // Probes are vetted for the reference's answers. Under others they may not show the state.
        let is_probed_rightly = || {
            let start = || {
                Target::plain(Arc::new(Model(self.profile.model.clone())), program.language).ok()
            };
            let model = self.profile.plain_model.get_or_init(start).as_ref();
            let outcome = model
                .and_then(|it| it.observe(program, expectation, self.work, Terms::default()).ok());
            outcome.is_some_and(|outcome| judge(expectation, &outcome, false).mismatches.is_empty())
        };
        Ok(if verdict.mismatches.is_empty() || is_probed_rightly() { verdict } else { unprobed })
    }

    /// An end at the implementation's own limit, such as that of its stack.
    fn fair_stop(&self) -> Option<Fit> {
        let profile = self.profile;
        let mut limits = profile.catalog().rulings.iter().filter(|ruling| {
            ruling.fair_stops().any(|stop| stop == self.outcome.status)
                && (!profile.is_pinned(ruling)
                    || profile.departs(ruling)
                    || profile.is_unpredictable(ruling))
        });
        limits.find_map(|ruling| {
            let bounded = ruling.answers.last()?;
            let run = |model| Model(model).run(&self.request());
            let is_reached = self.touched().any(|(_, it)| it.id == ruling.id)
                || run(with_answer(&profile.model, &ruling.id, &bounded.id))
                    != run(profile.model.clone());
            let answers = vec![(ruling.id.clone(), bounded.id.clone())];
            is_reached.then_some(Fit::Fits { answers, in_text: !bounded.source.is_empty() })
        })
    }

    /// The fit if the model does not end under the implementation's readings.
    fn when_endless(&self) -> Option<Fit> {
        let is_stopped = matches!(self.outcome.status, Status::Limit | Status::Timeout);
        // A program that is too long for the model says nothing of the readings.
        let ends_by_default = || Model::default().run(&self.request()).status != Status::Limit;
        (is_stopped && ends_by_default())
            .then(|| self.explained(&Outcome::new(Status::Limit), None))
    }

    /// One of `answers` to `ruling` under which the model does what the implementation did.
    fn fitting_answer<'r>(
        &self,
        ruling: &Ruling,
        answers: impl IntoIterator<Item = &'r Answer>,
    ) -> Result<Option<(&'r Answer, Outcome)>, NoOutcome> {
        let own = Model(self.profile.model.clone()).run(&self.request());
        for answer in answers {
            let model = with_answer(&self.profile.model, &ruling.id, &answer.id);
            if Model(model.clone()).run(&self.request()) == own {
                continue;
            }
            let (predicted, mut expectation) = self.predict(&model);
            // The state at another ending may rest on further points that were not observed.
            if let Some(it) = expectation.as_mut().filter(|_| predicted.status != own.status) {
                [Facet::Al, Facet::Store].into_iter().for_each(|facet| it.forget(facet));
            }
            let fits = match expectation {
                Some(expectation) => self.judge(&expectation)?.mismatches.is_empty(),
                None => matches!(self.outcome.status, Status::Limit | Status::Timeout),
            };
            if fits {
                return Ok(Some((answer, predicted)));
            }
        }
        Ok(None)
    }

    /// Names the readings without which the model would not give `predicted`, and `unobserved`.
    fn explained(&self, predicted: &Outcome, unobserved: Option<(&Ruling, &Answer)>) -> Fit {
        let profile = self.profile;
        let own = LazyCell::new(|| Model(profile.model.clone()).run(&self.request()));
        let matters = |ruling: &&Ruling| match profile.answer(ruling) {
            Some(_) => {
                let reset = with_answer(&profile.model, &ruling.id, &ruling.answers[0].id);
                let without = Model(reset).run(&self.request());
                without.status != predicted.status
                    || predicted.status != Status::Limit && without != *own
            }
            None => true,
        };
        let mut departing: Vec<_> =
            self.touched().map(|(_, it)| it).filter(|it| profile.departs(it)).collect();
        // Where each of two answers would do alone, both are named.
        let is_alone = departing.len() == 1 && unobserved.is_none();
        let decisive: Vec<_> =
            departing.iter().copied().filter(|it| is_alone || matters(it)).collect();
        if unobserved.is_some() || !decisive.is_empty() {
            departing = decisive;
        }
        let named = departing.iter().map(|&ruling| (ruling, profile.answer(ruling)));
        let named: Vec<_> =
            unobserved.map(|(ruling, it)| (ruling, Some(it))).into_iter().chain(named).collect();
        let name = |answer: Option<&Answer>| answer.map_or("learnt", |it| &it.id).to_owned();
        let mut answers: Vec<_> =
            named.iter().map(|(ruling, it)| (ruling.id.clone(), name(*it))).collect();
        answers.dedup();
        let in_text = !named.is_empty()
            && named.iter().all(|(_, it)| it.is_some_and(|it| !it.source.is_empty()));
        Fit::Fits { answers, in_text }
    }

    /// Why a departure from the readings is a fault, if it is one. A closed ruling binds only in a
    /// run that `is_observed`, since any other may pass an open point that nothing has listed.
    fn binding(
        &self,
        rulings: &[&Ruling],
        is_observed: bool,
        bears: &dyn Fn(&Ruling) -> bool,
        changes: &dyn Fn(&Ruling) -> bool,
    ) -> Result<Option<String>, NoOutcome> {
        let profile = self.profile;
        let binds = |ruling: &&Ruling| ruling.closed && is_observed || profile.is_pinned(ruling);
        let candidates: Vec<_> = rulings.iter().copied().filter(|it| bears(it)).collect();
        if !candidates.iter().any(binds) {
            return Ok(None);
        }
        let deciding: Vec<_> = rulings.iter().copied().filter(|it| changes(it)).collect();
        let describe = |rulings: &[&Ruling]| {
            let pinned = rulings
                .iter()
                .filter_map(|it| Some(format!("{}: {}", it.id, profile.pinned.get(&it.id)?)));
            match pinned.collect::<Vec<_>>().join(", ") {
                pinned if pinned.is_empty() => {
                    let ids: Vec<_> = rulings.iter().map(|it| it.id.as_str()).collect();
                    format!("the text names every answer to {}, and this fits none", ids.join(", "))
                }
                pinned => format!("it departs from the pinned readings ({pinned})"),
            }
        };
        if profile.as_found != profile.model
            && let (_, Some(unpinned)) = self.predict(&profile.as_found)
            && self.judge(&unpinned)?.mismatches.is_empty()
        {
            return Ok(Some(describe(if deciding.is_empty() { &candidates } else { &deciding })));
        }
        // An answer that fits only here is inconsistent. That is a fault only against a pin.
        let mut fitting = Vec::new();
        for &ruling in &deciding {
            fitting.extend(self.fitting_answer(ruling, &ruling.answers)?.map(|_| ruling));
        }
        if !fitting.is_empty() {
            return Ok(fitting.iter().all(|it| profile.is_pinned(it)).then(|| describe(&fitting)));
        }
        // A touch that no listed answer accounts for may come from an answer that is not listed, or
        // from a form of a listed one that the model lacks.
        let is_accounted = |ruling: &&Ruling| {
            profile.is_pinned(ruling)
                || ruling.exact
                || deciding.iter().any(|it| it.touched_as() == ruling.touched_as())
        };
        let is_bound = deciding.iter().all(binds) && candidates.iter().all(is_accounted);
        Ok(is_bound.then(|| describe(if deciding.is_empty() { &candidates } else { &deciding })))
    }
}

fn is_wrong_in(verdict: &Verdict, part: Part) -> bool {
    verdict.mismatches.iter().any(|it| it.part == part || it.part == Part::Status)
}

fn affects(touch: &Touch, verdict: &Verdict) -> bool {
    verdict.mismatches.iter().any(|mismatch| touch.facet.affects(mismatch.part))
}
