//! Results as JUnit XML, which most CI systems can show.

use std::{
    collections::{BTreeMap, HashMap},
    time::Duration,
};

use anstream::adapter::strip_str;
use quick_junit::{NonSuccessKind, Report, TestCase, TestCaseStatus, TestSuite};

use super::{causes, details::case_details, diff, findings, text::MENDED};
use crate::{
    results::{CaseResult, Grade, Results},
    text::{counted, visible},
};

/// One suite for each language. A failed case leads with its cause, which is no test of its own, so
/// that the counts are those of the cases. All text passes through [`visible`], which leaves no character
/// that XML forbids.
pub(super) fn render(results: &Results) -> String {
    let findings = results.search.map(|_| findings::as_cases(&results.cases));
    let whole = whole_run(results);
    let (mut suites, mut cause_of) = (BTreeMap::new(), HashMap::new());
    let all = causes::numbered(&results.causes);
    for (number, cause) in &all {
        let lead = format!("Cause {number} of {}: {}", all.len(), causes::extent(cause));
        let text = format!("{lead}\n{}\nThis case:\n", strip_str(&case_details(&cause.example)));
        cause_of.extend(cause.cases.iter().map(|id| ((&cause.example.language, id), text.clone())));
    }
    for case in whole.iter().chain(findings.as_ref().unwrap_or(&results.cases)) {
        let suite = suites.entry(&case.language);
        let lead = cause_of.get(&(&case.language, &case.id)).map_or("", String::as_str);
        suite
            .or_insert_with(|| TestSuite::new(visible(&case.language)))
            .add_test_case(test(case, lead));
    }
    let mut report = Report::new(visible(&results.implementation.name));
    for mut suite in suites.into_values() {
        suite.set_time(suite.test_cases.iter().filter_map(|test| test.time).sum());
        report.add_test_suite(suite);
    }
    report.set_time(results.took);
    report.to_string().expect("writing to memory cannot fail")
}

/// A test for the run itself, which fails if the run showed too little. A search always has one,
/// as CI systems take a file of no tests for an error.
fn whole_run(results: &Results) -> Option<CaseResult> {
    let (language, extent) = match results.search {
        Some(search) => ("fuzz", counted(search.programs as usize, "program")),
        None => ("test", results.doubt.as_ref().map(|_| counted(results.cases.len(), "case"))?),
    };
    Some(CaseResult {
        id: format!("{language}::a run of {extent}"),
        language: language.to_owned(),
        outcome: if results.doubt.is_some() { Grade::Fail } else { Grade::Pass },
        reason: results.doubt.clone(),
        took: if results.search.is_some() { results.took } else { Duration::ZERO },
        ..CaseResult::default()
    })
}

fn test(case: &CaseResult, lead: &str) -> TestCase {
    let details = || format!("{lead}{}", strip_str(&case_details(case)));
    let (file, name) = case.id.split_once("::").unwrap_or((&case.language, &case.id));
    let mut test = TestCase::new(visible(name), TestCaseStatus::success());
    // Jenkins takes what stands before the last dot for a package.
    test.set_classname(visible(file).replace('.', "_")).set_time(case.took);
    match case.outcome {
        Grade::Pass => {}
        Grade::Differs => {
            let how = if case.unexplained { "unexplained" } else { "as the text allows" };
            test.set_system_out(format!("differs, {how}\n{}", details()));
        }
        Grade::Fail => {
            test.status = TestCaseStatus::non_success(NonSuccessKind::Failure);
            test.status.set_message(message(case)).set_description(details());
        }
        // JUnit has no expected failure, and by custom counts one as skipped.
        Grade::Known => {
            test.status = TestCaseStatus::skipped();
            test.status.set_message(format!(
                "known failure: {}",
                case.remark.as_deref().map_or_else(|| message(case), visible)
            ));
            test.status.set_description(details());
        }
        Grade::Skip => {
            test.status = TestCaseStatus::skipped();
            test.status.set_message(message(case));
        }
    }
    test
}

/// Why the case did not pass, on one line.
fn message(case: &CaseResult) -> String {
    if case.mended {
        return MENDED.to_owned();
    }
    let Some(first) = case.mismatches.first() else {
        return visible(case.reason.as_deref().unwrap_or_default());
    };
    let [expected, actual] = diff::excerpts(first, 120);
    format!("{}: expected {expected}, found {actual}", first.part.label())
}
