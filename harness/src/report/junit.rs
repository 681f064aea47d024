//! Results as JUnit XML, which most CI systems can show.

use std::collections::BTreeMap;

use anstream::adapter::strip_str;
use quick_junit::{NonSuccessKind, Report, TestCase, TestCaseStatus, TestSuite};

use super::text::case_details;
use crate::{
    results::{CaseResult, Grade},
    text::{clip, visible},
};

/// One suite for each language. All text passes through [`visible`], which leaves no character
/// that XML forbids.
pub(super) fn render(implementation: &str, cases: &[CaseResult]) -> String {
    let mut suites = BTreeMap::new();
    for case in cases {
        let suite = suites.entry(&case.language);
        suite.or_insert_with(|| TestSuite::new(visible(&case.language))).add_test_case(test(case));
    }
    let mut report = Report::new(visible(implementation));
    report.add_test_suites(suites.into_values());
    report.to_string().expect("writing to memory cannot fail")
}

fn test(case: &CaseResult) -> TestCase {
    let details = || strip_str(&case_details(case)).to_string();
    let (file, name) = case.id.split_once("::").unwrap_or((&case.language, &case.id));
    let mut test = TestCase::new(visible(name), TestCaseStatus::success());
    test.set_classname(visible(file));
    match case.outcome {
        Grade::Pass => {}
        Grade::Differs => {
            test.set_system_out(format!("differs, as the text allows\n{}", details()));
        }
        Grade::Fail => {
            test.status = TestCaseStatus::non_success(NonSuccessKind::Failure);
            test.status.set_message(cause(case)).set_description(details());
        }
        // JUnit has no expected failure, and by custom counts one as skipped.
        Grade::Known => {
            test.status = TestCaseStatus::skipped();
            test.status.set_message(format!("known failure: {}", cause(case)));
            test.status.set_description(details());
        }
        Grade::Skip => {
            test.status = TestCaseStatus::skipped();
            test.status.set_message(cause(case));
        }
    }
    test
}

/// Why the case did not pass, on one line.
fn cause(case: &CaseResult) -> String {
    let Some(first) = case.mismatches.first() else {
        return visible(case.reason.as_deref().unwrap_or_default());
    };
    let [expected, actual] = [&first.expected, &first.actual].map(|side| visible(&clip(side, 120)));
    format!("{}: expected {expected}, found {actual}", first.part.label())
}
