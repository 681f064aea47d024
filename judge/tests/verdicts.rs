//! Each way in which an open point bears on a verdict.

use somacheck_judge::{
    Conclusion, Ending, Expectation, Facet, Outcome, Part, Pattern, RulingId, Status, Stdout,
    Touch, Value, judge,
};

/// A run that prints `1` and leaves 2, with an open point that affects `facet`.
fn expecting(ending: Ending, facet: Facet) -> Expectation {
    let mut expectation = Expectation::default();
    expectation.ending = ending;
    expectation.stdout = Some(Stdout::Exactly("1".into()));
    expectation.al = Some(vec![Pattern::Int("2".into())]);
    expectation.open = vec![Touch { ruling: RulingId::new("point"), facet }];
    expectation
}

fn outcome(status: Status, stdout: &str, top: &str) -> Outcome {
    let mut outcome = Outcome::new(status);
    outcome.stdout = Some(stdout.into());
    outcome.al = Some(vec![Value::Int(top.into())]);
    outcome
}

#[test]
fn an_open_point_excuses_only_what_it_affects() {
    use {Conclusion::*, Status::Fatal, Status::Halt};
    let rows = [
        (Facet::Al, Fatal, "1", "2", Pass),
        (Facet::Al, Fatal, "1", "9", Differs),
        (Facet::Al, Fatal, "9", "2", Wrong),
        (Facet::Al, Halt, "1", "2", Wrong),
        (Facet::Output, Fatal, "9", "2", Differs),
        (Facet::Output, Fatal, "9", "9", Wrong),
        (Facet::Store, Fatal, "1", "9", Wrong),
        (Facet::Whole, Halt, "9", "9", Differs),
        (Facet::Whole, Status::Crash, "1", "2", Crash),
        (Facet::Whole, Status::Timeout, "1", "2", Hang),
        (Facet::Whole, Status::Limit, "1", "2", Hang),
    ];
    for (facet, status, stdout, top, conclusion) in rows {
        let verdict = judge(&expecting(Ending::Fatal, facet), &outcome(status, stdout, top), false);
        assert_eq!(verdict.rulings.is_empty(), conclusion != Differs);
        assert_eq!(verdict.conclusion, conclusion, "{facet:?} {status:?} {stdout} {top}");
    }
}

#[test]
fn a_fault_is_shown_without_the_mismatches_that_are_allowed() {
    let expectation = expecting(Ending::Halt, Facet::Output);
    let verdict = judge(&expectation, &outcome(Status::Halt, "9", "9"), false);
    assert_eq!(verdict.mismatches.iter().map(|it| it.part).collect::<Vec<_>>(), [Part::Al]);
}

#[test]
fn a_stop_that_an_answer_leads_to_differs_and_no_other_does() {
    let mut expectation = expecting(Ending::Halt, Facet::Whole);
    expectation.fair_stops = vec![(Status::Crash, RulingId::new("depth"))];
    let crash = judge(&expectation, &Outcome::new(Status::Crash), false);
    assert_eq!(
        (crash.conclusion, crash.rulings),
        (Conclusion::Differs, vec![RulingId::new("depth")])
    );
    assert_eq!(
        judge(&expectation, &Outcome::new(Status::Timeout), false).conclusion,
        Conclusion::Hang
    );
}

#[test]
fn a_report_on_stdout_may_follow_the_output_and_not_replace_it() {
    for (stdout, conclusion) in [("1oops", Conclusion::Pass), ("oops", Conclusion::Wrong)] {
        let mut outcome = outcome(Status::Fatal, stdout, "2");
        outcome.stdout_ends_in_report = true;
        let verdict = judge(&expecting(Ending::Fatal, Facet::Store), &outcome, false);
        assert_eq!(verdict.conclusion, conclusion);
    }
}

#[test]
fn a_halt_alone_is_no_pass_where_more_is_expected() {
    let verdict = judge(&expecting(Ending::Halt, Facet::Al), &Outcome::new(Status::Halt), false);
    assert!(matches!(verdict.conclusion, Conclusion::Inconclusive(_)));
    assert_eq!(verdict.unobserved, ["stdout", "al"]);
}
