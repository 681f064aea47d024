//! One thing that is wrong, with the cases that show it.

use std::{
    cmp::Reverse,
    collections::{BTreeMap, HashMap, HashSet},
};

use serde::{Deserialize, Serialize};

use super::case::{CaseResult, FindingKind, Grade};

/// The smallest program that was seen to go wrong in one way, and the cases that it accounts for.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(schemars::JsonSchema))]
pub(crate) struct Cause {
    #[serde(flatten)]
    pub(crate) example: CaseResult,
    /// The ids of its cases, the shortest program first.
    pub(crate) cases: Vec<String>,
}

impl Cause {
    /// The causes of all the failed and known `cases`, the largest first.
    ///
    /// `reduced` has those that the triage found, each with the places of its cases. The other cases
    /// are grouped by what they cite.
    pub(crate) fn all(cases: &[CaseResult], reduced: Vec<(CaseResult, Vec<usize>)>) -> Vec<Self> {
        let placed: HashSet<_> = reduced.iter().flat_map(|(_, places)| places).copied().collect();
        let mut groups: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for (place, case) in cases.iter().enumerate() {
            if case.fails() && !placed.contains(&place) {
                groups.entry(likeness(case)).or_default().push(place);
            }
        }
        let reduced = reduced.into_iter().map(|(example, places)| (Some(example), places));
        let mut causes: Vec<_> = (reduced.chain(groups.into_values().map(|places| (None, places))))
            .map(|(example, places)| {
                Self::new(example, places.iter().map(|&it| &cases[it]).collect())
            })
            .collect();
        causes.sort_by_cached_key(|it| {
            (it.example.mended, Reverse(it.cases.len()), it.cases[0].clone())
        });
        causes
    }

    /// With no `example`, the shortest of `members` is that.
    fn new(example: Option<CaseResult>, mut members: Vec<&CaseResult>) -> Self {
        members.sort_by_key(|case| (case.program.len(), &case.id));
        let mut example = example.unwrap_or_else(|| members[0].clone());
        let is_known = members.iter().all(|case| case.outcome == Grade::Known);
        example.outcome = if is_known { Grade::Known } else { Grade::Fail };
        // A fault that the reference lacks and an embedded case shows is one against the text.
        example.own = members.iter().all(|case| case.own);
        example.id = format!("{}::cause {}", example.language, example.fingerprint());
        Self { example, cases: members.iter().map(|case| case.id.clone()).collect() }
    }

    /// The causes of `cases`, from those of the files that they were merged from.
    ///
    /// Two shards may reduce one fault to two programs, so causes of different files are one if they
    /// blame the same clause.
    pub(crate) fn merge(cases: &[CaseResult], files: Vec<Vec<Self>>) -> Vec<Self> {
        let failing = cases.iter().enumerate().filter(|(_, case)| case.fails());
        let mut places: HashMap<_, _> =
            failing.map(|(place, it)| ((it.language.clone(), it.id.clone()), place)).collect();
        let mut merged: Vec<(CaseResult, Vec<usize>)> = Vec::new();
        for causes in files {
            let earlier = merged.len();
            for Self { example, cases: ids } in causes {
                let own =
                    ids.into_iter().filter_map(|id| places.remove(&(example.language.clone(), id)));
                let own: Vec<_> = own.collect();
                let find = |is_same: &dyn Fn(&CaseResult) -> bool| {
                    merged[..earlier].iter().position(|(old, _)| is_same(old))
                };
                let twin = find(&|old| old.id == example.id)
                    .or_else(|| find(&|old| likeness(old) == likeness(&example)));
                match twin.map(|index| &mut merged[index]) {
                    _ if own.is_empty() => {}
                    None => merged.push((example, own)),
                    Some((old, places)) => {
                        places.extend(own);
                        if (example.program.len(), &example.rerun) < (old.program.len(), &old.rerun)
                        {
                            *old = example;
                        }
                    }
                }
            }
        }
        Self::all(cases, merged)
    }
}

/// What cases that were not reduced must share to have one cause.
fn likeness(case: &CaseResult) -> (&str, [bool; 2], Option<FindingKind>, &str) {
    let cited = if case.is_reading() {
        case.answers.first().map(String::as_str).or(case.rulings.first().map(|id| id.as_str()))
    } else {
        case.clauses.first().map(|id| id.as_str())
    };
    let what =
        if case.mended { "" } else { case.reason.as_deref().or(cited).unwrap_or(&case.program) };
    (&case.language, [case.mended, case.own && !case.mended], case.kind, what)
}
