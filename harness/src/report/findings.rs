//! The results of a search, in words.

use std::cmp::Reverse;

use super::text::{BAD, GOOD, OPEN, case_details};
use crate::{
    results::{CaseResult, FindingKind, Grade, Results, Search},
    text::{counted, visible},
};

/// How many characters of its program name a finding.
const NAME_LENGTH: usize = 60;

/// Each finding that the baseline does not list, and each entry of it that no longer holds.
pub(crate) fn render(results: &Results) -> String {
    let new = results.cases.iter().filter(|finding| finding.outcome != Grade::Known);
    new.map(|finding| report(finding) + "\n").collect()
}

pub(super) fn report(finding: &CaseResult) -> String {
    let style = if finding.outcome == Grade::Differs { OPEN } else { BAD };
    let (word, language) = (label(finding).to_uppercase(), visible(&finding.language));
    let seen = frequency(finding).map(|it| format!(", seen {it}")).unwrap_or_default();
    format!("{style}{word}{style:#} in {language}{seen}\n{}", case_details(finding))
}

fn label(finding: &CaseResult) -> &'static str {
    finding.kind.map_or(if finding.is_mended() { "fixed" } else { "changed" }, FindingKind::label)
}

fn frequency(finding: &CaseResult) -> Option<String> {
    let unrepeatable = if finding.unrepeatable { ", and not on every run" } else { "" };
    Some(format!("in {}{unrepeatable}", counted(finding.found()?.count as usize, "program")))
}

/// `findings` with the ids and notes that a list of cases needs, the gravest first.
pub(super) fn as_cases(findings: &[CaseResult]) -> Vec<CaseResult> {
    let mut cases = findings.to_vec();
    cases.sort_by_key(|case| Reverse(case.outcome.gravity()));
    for (case, number) in cases.iter_mut().zip(1..) {
        if case.id.is_empty() {
            let start: String = case.program.trim().chars().take(NAME_LENGTH).collect();
            case.id = format!("fuzz::{number}. {}: {start}", label(case));
        }
        if case.language.is_empty() {
            "fuzz".clone_into(&mut case.language);
        }
        case.note = frequency(case).map(|frequency| format!("Seen {frequency}"));
    }
    cases
}

/// The verdict and the counts.
pub(super) fn summary(results: &Results, search: Search) -> String {
    use FindingKind::{Bug, Crash, SpecGap, Timeout};
    let count = |is: &dyn Fn(&CaseResult) -> bool| results.cases.iter().filter(|it| is(it)).count();
    let new = [Bug, Crash, Timeout, SpecGap].map(|kind| {
        let count = count(&|it| it.kind == Some(kind) && it.outcome != Grade::Known);
        (
            count,
            kind.noun(),
            if count < 2 {
                ""
            } else if kind == Crash {
                "es"
            } else {
                "s"
            },
        )
    });
    let known = (count(&|it| it.outcome == Grade::Known), "known", "");
    let stale = ["fixed", "changed"].map(|word| (count(&|it| label(it) == word), word, ""));
    let counts = new.into_iter().chain([known]).chain(stale).filter(|(count, ..)| *count > 0);
    let mut parts: Vec<_> =
        counts.map(|(count, noun, plural)| format!("{count} {noun}{plural}")).collect();
    if !results.passed() && !results.has_failure() {
        parts.insert(0, "no verdict".to_owned());
    }
    let unexplained = count(&|it| it.unexplained && it.outcome != Grade::Known);
    parts.extend((unexplained > 0).then(|| format!("{unexplained} of them unexplained")));
    let tally = if parts.is_empty() { "nothing found".to_owned() } else { parts.join(", ") };
    let (name, style) =
        (visible(&results.implementation.name), if results.passed() { GOOD } else { BAD });
    format!("{name}: {style}{tally}{style:#} in {}\n", extent(search))
}

/// How far a search went.
pub(super) fn extent(Search { seed, programs, halted, inconclusive, explained }: Search) -> String {
    let programs = counted(programs as usize, "program");
    let explained =
        if explained > 0 { format!(", {explained} read differently") } else { String::new() };
    format!("{programs} ({halted} halted, {inconclusive} inconclusive{explained}; seed {seed})")
}
