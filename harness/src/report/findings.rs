//! The results of a search, in words.

use std::cmp::Reverse;

use super::{
    details::case_details,
    style::{BAD, GOOD, OPEN},
    text::MENDED,
};
use crate::{
    results::{CaseResult, FindingKind, Grade, Results, Search},
    text::{counted, visible},
};

/// How many characters of its program name a finding.
const NAME_LENGTH: usize = 60;

/// Each finding that the baseline does not list, and each entry of it that no longer holds.
pub(crate) fn render(results: &Results) -> String {
    let mut new: Vec<_> = results.cases.iter().filter(|it| it.outcome != Grade::Known).collect();
    new.sort_by_key(|finding| rank(finding));
    new.into_iter().map(|finding| report(finding) + "\n").collect()
}

/// What fails the run comes first, and of that what accounts for most.
fn rank(finding: &CaseResult) -> impl Ord + use<> {
    Reverse((finding.standing().gravity(), finding.found().map(|found| found.count)))
}

pub(super) fn report(finding: &CaseResult) -> String {
    let language = visible(&finding.language);
    if finding.mended {
        return format!("{OPEN}{MENDED}{OPEN:#} in {language}\n{}", case_details(finding));
    }
    let style = if finding.outcome == Grade::Differs { OPEN } else { BAD };
    let word = label(finding).to_uppercase();
    let seen = frequency(finding).map(|it| format!(", seen {it}")).unwrap_or_default();
    format!("{style}{word}{style:#} in {language}{seen}\n{}", case_details(finding))
}

pub(crate) fn label(finding: &CaseResult) -> &'static str {
    finding.kind.map_or(if finding.mended { "mended" } else { "changed" }, FindingKind::label)
}

/// A finding on one line, after its [`label`].
pub(crate) fn title(label: &str, program: &str) -> String {
    let start: String = program.trim().chars().take(NAME_LENGTH).collect();
    let rest = if start.len() < program.trim().len() { "…" } else { "" };
    format!("{label}: {}{rest}", visible(&start))
}

fn frequency(finding: &CaseResult) -> Option<String> {
    let unrepeatable = if finding.unrepeatable { ", and not on every run" } else { "" };
    Some(format!("in {}{unrepeatable}", counted(finding.found()?.count as usize, "program")))
}

/// `findings` with the ids and notes that a list of cases needs, the gravest first.
pub(super) fn as_cases(findings: &[CaseResult]) -> Vec<CaseResult> {
    let mut cases = findings.to_vec();
    cases.sort_by_key(rank);
    for case in &mut cases {
        if case.id.is_empty() {
            let hash = case.fingerprint();
            case.id = format!("fuzz::{} ({hash})", title(label(case), &case.program));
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
    let stale = ["mended", "changed"].map(|word| (count(&|it| label(it) == word), word, ""));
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
pub(super) fn extent(
    Search { seed, programs, halted, inconclusive, explained, .. }: Search,
) -> String {
    let programs = counted(programs as usize, "program");
    let explained =
        if explained > 0 { format!(", {explained} read differently") } else { String::new() };
    format!("{programs} ({halted} halted, {inconclusive} inconclusive{explained}; seed {seed})")
}
