//! Results for a terminal.

use std::{collections::BTreeMap, fmt::Write};

use super::{
    causes,
    citation::reading_of,
    details::case_details,
    style::{BAD, GOOD, OPEN, STRONG},
};
use crate::{
    results::{CaseResult, Grade, Results, Skip, Summary},
    text::{counted, visible},
};

pub(super) const MENDED: &str = "mended: update the baseline";

/// A run of so few cases shows each in full, as the user is looking at those very ones.
const FEW: usize = 10;

pub(super) fn render(results: &Results, is_verbose: bool) -> String {
    let with = |grade| results.with(grade);
    let shows_cases = is_verbose || results.cases.len() <= FEW;
    let mut out = causes::in_full(results, is_verbose);
    let failures = with(Grade::Fail).filter(|_| shows_cases);
    // What is only unexplained would bury the causes, and waits until they are mended.
    let shows_unexplained = out.is_empty();
    let differences =
        with(Grade::Differs).filter(|case| shows_cases || case.unexplained && shows_unexplained);
    for case in failures.chain(differences) {
        out += &case_report(case);
        out.push('\n');
    }
    let mended = with(Grade::Fail).filter(|case| case.mended && !shows_cases);
    let mended: String = mended.map(|case| headline(case) + "\n").collect();
    if !mended.is_empty() {
        let _ = writeln!(out, "{mended}Run with --update-baseline to take these off the list.\n");
    }
    let (unexplained, allowed): (Vec<_>, Vec<_>) =
        with(Grade::Differs).partition(|case| case.unexplained);
    for (title, remark, cases) in [
        ("Reads it differently", "allowed", allowed),
        ("Unexplained", "no listed answer fits", unexplained),
    ] {
        grouped(&mut out, &format!("{OPEN}{title}{OPEN:#} ({remark})"), cases, |case| {
            let (key, text) = reading_of(case);
            (format!("{} {}", case.language, visible(key)), text)
        });
    }
    let remarked = with(Grade::Known).filter(|case| case.remark.is_some());
    grouped(&mut out, &format!("{OPEN}Flaky or disputed{OPEN:#}"), remarked, |case| {
        (visible(case.remark.as_deref().unwrap_or_default()), None)
    });
    let by_reason = |case: &CaseResult| (visible(case.reason.as_deref().unwrap_or_default()), None);
    grouped(&mut out, &format!("{STRONG}Skipped{STRONG:#}"), with(Grade::Skip), by_reason);
    unobserved(&mut out, with(Grade::Pass));
    out + &causes::in_brief(results)
}

/// A case's outcome and id.
pub(crate) fn headline(case: &CaseResult) -> String {
    let id = visible(&case.id);
    let (style, word) = match case.outcome {
        _ if case.mended => return format!("{OPEN}{MENDED}{OPEN:#}: {id}"),
        Grade::Fail => (BAD, "FAIL"),
        Grade::Known => (OPEN, "KNOWN"),
        Grade::Differs if case.unexplained => (OPEN, "UNEXPLAINED"),
        Grade::Differs => (OPEN, "DIFFERS"),
        Grade::Pass => (GOOD, "PASS"),
        Grade::Skip => (STRONG, "SKIP"),
    };
    format!("{style}{word}{style:#} {STRONG}{id}{STRONG:#}")
}

/// All that there is to say about one case that did not pass.
pub(crate) fn case_report(case: &CaseResult) -> String {
    format!("{}\n{}", headline(case), case_details(case))
}

/// Appends how many of `cases` there are under each key, with the key's text.
fn grouped<'a>(
    out: &mut String,
    heading: &str,
    cases: impl IntoIterator<Item = &'a CaseResult>,
    key: impl Fn(&CaseResult) -> (String, Option<&'static str>),
) {
    let mut counts = BTreeMap::new();
    for case in cases {
        *counts.entry(key(case)).or_insert(0) += 1;
    }
    if counts.is_empty() {
        return;
    }
    let _ = writeln!(out, "{heading}: {}", counted(counts.values().sum(), "case"));
    for ((key, text), count) in counts {
        let _ = writeln!(
            out,
            "{count:5}  {key}{}",
            text.map(|t| format!("{} {t}", if key.contains(": ") { "." } else { ":" }))
                .unwrap_or_default()
        );
    }
    out.push('\n');
}

fn unobserved<'a>(out: &mut String, passed: impl Iterator<Item = &'a CaseResult>) {
    let counts: Vec<_> = passed.map(|case| case.unobserved.len()).filter(|&n| n > 0).collect();
    if !counts.is_empty() {
        let (checks, cases) =
            (counted(counts.iter().sum(), "check"), counted(counts.len(), "passing case"));
        let _ = writeln!(
            out,
            "{STRONG}Unobserved{STRONG:#}: {checks} in {cases}. `--format json` lists them; an adapter can show more.\n"
        );
    }
}

/// What `cases` say of an implementation, in words that follow its name.
pub(super) fn verdict(cases: &[CaseResult], is_in_doubt: bool) -> &'static str {
    let Summary { fail, known, mended, unexplained, .. } = Summary::of(cases).standing();
    let only_own_fail = cases.iter().all(|case| case.own || case.standing() != Grade::Fail);
    match (fail, known) {
        (0, _) if mended > 0 => "has no new failure, but its baseline is out of date",
        (0, _) if is_in_doubt => "could not be judged",
        (0, 0) if unexplained > 0 => "has no failure, but some results are unexplained",
        (0, 0) => "conforms",
        (0, _) => "has no new failure",
        _ if only_own_fail => "fails cases of your own",
        _ => "does not conform",
    }
}

/// The verdict and the counts, on one line.
pub(super) fn summary(results: &Results) -> String {
    let Summary { pass, fail, mended, differs, unexplained, known, skip } = results.summary();
    let fail = fail - mended;
    let style = if !results.passed() {
        BAD
    } else if unexplained > 0 {
        OPEN
    } else {
        GOOD
    };
    let unexplained =
        if unexplained > 0 { format!(" ({unexplained} unexplained)") } else { String::new() };
    let verdict = verdict(&results.cases, results.doubt.is_some());
    let if_any = |count: usize, words: &str| {
        if count > 0 { format!(", {count} {words}") } else { String::new() }
    };
    let known = if_any(known, "known") + &if_any(mended, "mended");
    let partial = if_any(results.not_run, "not run (partial)");
    let slow = match results.cases.iter().filter(|case| case.skip == Some(Skip::Slow)).count() {
        0 => String::new(),
        slow => format!(" ({slow} inconclusive)"),
    };
    format!(
        "{} {style}{verdict}{style:#}: {pass} passed, {fail} failed, {differs} differ{unexplained}{known}, {skip} skipped{slow}{partial}\n",
        visible(&results.implementation.name),
    )
}
