//! Fuzz findings in the shape of case results, so that one reporter renders both.

use super::{junit, markdown};
use crate::{
    fuzz::{Finding, render::name, results::FuzzResults},
    results::{CaseResult, Grade},
    text::counted,
};

/// How many characters of its program name a finding.
const NAME_LENGTH: usize = 60;

const FIXED: &str = "it no longer differs, but the baseline lists it: run with --update-baseline";

/// A test for the run itself comes first, as CI systems take a file of no tests for an error.
pub(crate) fn as_junit(results: &FuzzResults) -> String {
    let run = CaseResult {
        id: format!("fuzz::a run of {}", counted(results.programs as usize, "program")),
        language: "fuzz".to_owned(),
        outcome: Grade::Pass,
        ..CaseResult::default()
    };
    junit::render(name(results), &[vec![run], as_cases(results)].concat())
}

pub(crate) fn as_markdown(results: &FuzzResults) -> String {
    markdown::of_findings(name(results), std::slice::from_ref(results), &as_cases(results))
}

/// Each finding, and each known one that is gone, the gravest first.
pub(super) fn as_cases(results: &FuzzResults) -> Vec<CaseResult> {
    let found = results.findings.iter().map(|finding| as_case(finding, results.strict));
    let fixed = results.fixed.iter().map(|program| CaseResult {
        id: "fixed".to_owned(),
        language: "fuzz".to_owned(),
        outcome: Grade::Fail,
        program: program.clone(),
        reason: Some(FIXED.to_owned()),
        ..CaseResult::default()
    });
    let mut cases: Vec<_> = found.chain(fixed).collect();
    cases.sort_by_key(|case| std::cmp::Reverse(case.outcome.gravity()));
    for (case, number) in cases.iter_mut().zip(1..) {
        let start: String = case.program.trim().chars().take(NAME_LENGTH).collect();
        case.id = format!("fuzz::{number}. {}: {start}", case.id);
    }
    cases
}

fn as_case(finding: &Finding, strict: bool) -> CaseResult {
    let mut note = format!("Seen in {}", counted(finding.count as usize, "program"));
    if finding.unrepeatable {
        note += ", and not on every run";
    }
    if let Some(file) = &finding.file {
        note += &format!("; its case is {file}");
    }
    CaseResult {
        id: finding.kind.label().to_owned(),
        language: if finding.language.is_empty() { "fuzz" } else { &finding.language }.to_owned(),
        outcome: match (finding.known, finding.fails(strict)) {
            (true, _) => Grade::Known,
            (false, true) => Grade::Fail,
            (false, false) => Grade::Differs,
        },
        clauses: finding.clauses.clone(),
        rulings: finding.rulings.clone(),
        program: finding.program.clone(),
        stdin: finding.stdin.clone(),
        note: Some(note),
        mismatches: finding.mismatches.clone(),
        rerun: finding.rerun.clone(),
        ..CaseResult::default()
    }
}
