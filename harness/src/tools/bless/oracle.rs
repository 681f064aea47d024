//! What a case should expect, by the reference or by an implementation.

use somacheck_judge::{Ending, Expectation, Facet, Outcome, Pattern, Status, Stdout, judge};

use crate::{
    case::Case,
    catalog::Catalog,
    check::{observe_case, work_of},
    engine::{
        implementation::DEFAULT_STEPS,
        reference::ReferenceRun,
        runner::{NoOutcome, Terms},
        running::Engine,
    },
    error::{Error, Result},
    text::quoted,
};

const FROM_YOURS: &str = "to bless it from your implementation, name that too";

pub(super) enum Decision {
    Right,
    Changed {
        case: Box<Case>,
        /// Whether the reference fails it now.
        departs: bool,
    },
    /// With the reason why the oracle cannot say.
    Left(String),
}

/// What becomes of `case`. With no `engine`, the reference is the oracle.
pub(super) fn decide(mut case: Case, is_blank: bool, engine: Option<&Engine>) -> Result<Decision> {
    let own_feature = case.features.iter().find(|it| !Catalog::is_suite_feature(it));
    let lack = match engine {
        Some(engine) => engine.lacks(case.language(), &case.features),
        None => own_feature.map(|it| format!("the reference lacks {}; {FROM_YOURS}", quoted(it))),
    };
    if let Some(reason) = lack {
        return Ok(Decision::Left(reason));
    }
    let passes = |case: &Case, outcome: &Outcome| {
        judge(&case.expectation, outcome, true).mismatches.is_empty()
    };
    let mut run = observe_case(&case);
    let mut outcome = observe(engine, &case, &run, is_blank)?;
    if !is_blank && passes(&case, &outcome) {
        return Ok(Decision::Right);
    }
    if case.expectation.ending == Ending::Endless {
        case.expectation.ending = Ending::Halt;
        run = ReferenceRun::new(case.program.clone(), DEFAULT_STEPS);
        outcome = observe(engine, &case, &run, is_blank)?;
    }
    let expects_halt = !is_blank && case.expectation.ending == Ending::Halt;
    if engine.is_none() && expects_halt && run.meets_unknown_word() {
        let message = run.outcome.describe_ending();
        return Ok(Decision::Left(format!("the reference ends with {message}; {FROM_YOURS}")));
    }
    let Some(mut actual) = Expectation::of_oracle(&outcome, &run.annotations) else {
        return Err(Error::new(outcome.describe_ending()).help(
            "for a program that never ends, write `endless = true` and `stdout_starts_with`",
        ));
    };
    actual.graph = None;
    if is_blank {
        // What the text leaves open is not pinned, unless the whole run depends on it.
        let facets = run.annotations.touches.iter().map(|touch| touch.facet);
        facets.filter(|&facet| facet != Facet::Whole).for_each(|facet| actual.forget(facet));
    } else {
        narrow(&mut actual, &case.expectation, &outcome);
    }
    if let Some(vague) = actual.al.iter().flatten().chain(actual.store.values()).find_map(vagueness)
    {
        return Ok(Decision::Left(format!("the command shows only {vague}; an adapter shows all")));
    }
    case.expectation = actual;
    let departs = !passes(&case, &run.outcome);
    // A ruling that a case declares is one to which it expects the reference's answer.
    if !departs {
        case.declare(&run.annotations);
    }
    Ok(Decision::Changed { case: Box::new(case), departs })
}

fn observe(
    engine: Option<&Engine>,
    case: &Case,
    run: &ReferenceRun,
    is_blank: bool,
) -> Result<Outcome> {
    let Some(engine) = engine else { return Ok(run.outcome.clone()) };
    let mut question = case.expectation.clone();
    if is_blank {
        question.store =
            run.annotations.roots.iter().map(|it| (it.clone(), Pattern::Any)).collect();
    }
    let observed =
        engine.observe(&case.program, &question, work_of(run, &question), Terms::default());
    let mut outcome = observed.map_err(|cause| match cause {
        NoOutcome::Failed(error) => error,
        _ => Error::new("the implementation gave no outcome"),
    })?;
    let roots = question.roots();
    outcome.store.iter_mut().for_each(|store| store.retain(|name, _| roots.contains(name)));
    Ok(outcome)
}

/// What probe code saw, if that is no value that a case can state.
fn vagueness(seen: &Pattern) -> Option<&str> {
    match seen {
        Pattern::Other(description) => Some(description),
        Pattern::Unseen => Some("a part of its AL"),
        _ => None,
    }
}

/// Cuts `actual` down to the parts that `old` asks about. One that was not observed stays as it is.
fn narrow(actual: &mut Expectation, old: &Expectation, outcome: &Outcome) {
    let seen = outcome.probed.as_deref().cloned().unwrap_or_else(|| old.project(outcome));
    let (mut same, mut distinct) = (Vec::new(), Vec::new());
    for (index, (first, second, was_same)) in old.cell_pairs().into_iter().enumerate() {
        if let Some(is_same) = seen.pairs.get(&index).copied().unwrap_or(Some(was_same)) {
            let groups = if is_same { &mut same } else { &mut distinct };
            groups.push(vec![first.to_owned(), second.to_owned()]);
        }
    }
    (actual.same_cell, actual.distinct_cells) = (same, distinct);
    let corrected = |old: Option<&Pattern>, found: &Pattern| {
        old.filter(|old| old.admits(found)).unwrap_or(found).clone()
    };
    let at_path = |(path, old): (&String, &Pattern)| {
        (path.clone(), corrected(Some(old), seen.store.get(path).unwrap_or(old)))
    };
    actual.store = old.store.iter().map(at_path).collect();
    actual.al = old.al.as_ref().map(|old| {
        let found = seen.al.as_ref().unwrap_or(old).iter().enumerate();
        found.map(|(index, found)| corrected(old.get(index), found)).collect()
    });
    let kept_kind = old.error_kind.clone().filter(|_| outcome.status == Status::Fatal);
    actual.error_kind = kept_kind.map(|kind| actual.error_kind.take().unwrap_or(kind));
    match (&old.stdout, &actual.stdout) {
        (Some(Stdout::StartsWith(start)), Some(all)) if !all.text().starts_with(start) => {}
        (Some(Stdout::Exactly(_)), Some(_)) => {}
        _ => actual.stdout.clone_from(&old.stdout),
    }
    if old.ending == Ending::Either && outcome.status == Status::Halt {
        actual.ending = Ending::Either;
    }
}
