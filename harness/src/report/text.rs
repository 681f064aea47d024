//! Results for a terminal.

use std::{collections::BTreeMap, fmt::Write};

use anstyle::{AnsiColor, Style};
use somacheck_judge::{ClauseId, Mismatch, RulingId};

use super::{
    citation::{clause_link, clause_text, reading_of, ruling_question},
    diff,
};
use crate::{
    results::{CaseResult, Grade, Results, Skip, Summary},
    text::{clip, counted, visible, visible_lines},
};

pub(crate) const BAD: Style = AnsiColor::Red.on_default().bold();
pub(crate) const OPEN: Style = AnsiColor::Yellow.on_default().bold();
pub(crate) const GOOD: Style = AnsiColor::Green.on_default().bold();
pub(crate) const STRONG: Style = Style::new().bold();
const EXPECTED: Style = AnsiColor::Green.on_default();
const FOUND: Style = AnsiColor::Red.on_default();

pub(crate) const UNEXPLAINED: &str =
    "none explains this; what is expected follows from the answers that it gives elsewhere";

/// The width of the labels at the left.
const LABEL: usize = 10;

pub(super) fn render(results: &Results) -> String {
    let mut out = String::new();
    let with = |grade| results.with(grade);
    // With few cases, the user is looking at those very ones.
    let shows_differences = results.cases.len() <= 10;
    let differences = with(Grade::Differs).filter(|case| shows_differences || case.unexplained);
    for case in differences.chain(with(Grade::Fail)) {
        out += &case_report(case);
        out.push('\n');
    }
    let (wrong, others): (Vec<_>, Vec<_>) =
        with(Grade::Fail).partition(|c| !c.mismatches.is_empty() && !c.unrepeatable);
    let (strict, violations): (Vec<_>, Vec<_>) = wrong.into_iter().partition(|c| c.is_reading());
    let heading = format!("{BAD}Violates the text{BAD:#}");
    grouped(&mut out, &heading, violations, |case| {
        let clause = case.clauses.first().map_or("(no clause)", ClauseId::as_str);
        (format!("{} {}", case.language, visible(clause)), clause_text(&case.language, clause))
    });
    let (unexplained, explained): (Vec<_>, Vec<_>) =
        with(Grade::Differs).chain(strict).partition(|case| case.unexplained);
    let (failing, allowed): (Vec<_>, Vec<_>) =
        explained.into_iter().partition(|it| it.outcome == Grade::Fail);
    for (title, remark, cases) in [
        ("Reads it differently", "a failure under --strict", failing),
        ("Reads it differently", "allowed", allowed),
        ("Unexplained", "no listed answer fits", unexplained),
    ] {
        grouped(&mut out, &format!("{OPEN}{title}{OPEN:#} ({remark})"), cases, |case| {
            let (key, text) = reading_of(case);
            (format!("{} {}", case.language, visible(key)), text)
        });
    }
    let by_reason = |case: &CaseResult| (visible(case.reason.as_deref().unwrap_or_default()), None);
    grouped(&mut out, &format!("{BAD}Fails for another reason{BAD:#}"), others, by_reason);
    grouped(&mut out, &format!("{STRONG}Skipped{STRONG:#}"), with(Grade::Skip), by_reason);
    unobserved(&mut out, with(Grade::Pass));
    out
}

/// All that there is to say about one case that did not pass.
pub(crate) fn case_report(case: &CaseResult) -> String {
    let (style, word) = match case.outcome {
        Grade::Differs if case.unexplained => (OPEN, "UNEXPLAINED"),
        Grade::Differs => (OPEN, "DIFFERS"),
        _ => (BAD, "FAIL"),
    };
    format!(
        "{style}{word}{style:#} {STRONG}{}{STRONG:#}\n{}",
        visible(&case.id),
        case_details(case)
    )
}

/// The lines of [`case_report`] below its heading.
pub(super) fn case_details(case: &CaseResult) -> String {
    let mut out = String::new();
    citations(&mut out, &case.language, &case.clauses, &case.rulings);
    let link = case.clauses.iter().find_map(|clause| clause_link(&case.language, clause));
    field(&mut out, "source", &link.unwrap_or_default());
    field(&mut out, "reading", &visible(&case.answers.join(", ")));
    if case.unexplained {
        field(&mut out, "reading", UNEXPLAINED);
    }
    for (label, text) in [("note", &case.note), ("reason", &case.reason)] {
        field(&mut out, label, &visible_lines(text.as_deref().unwrap_or_default()));
    }
    field(&mut out, "program", &visible_lines(&clip(&case.program, 2000)));
    field(&mut out, "stdin", &visible(&clip(&case.stdin, 200)));
    for (name, text) in &case.files {
        field(
            &mut out,
            "module",
            &format!("{}:\n{}", visible(name), visible_lines(&clip(text, 2000))),
        );
    }
    mismatches(&mut out, &case.mismatches);
    field(&mut out, "unobserved", &visible(&clip(&case.unobserved.join(", "), 200)));
    let file = case.found().and_then(|found| found.file.as_deref());
    field(&mut out, "case", &visible(file.unwrap_or_default()));
    field(&mut out, "rerun", &visible(case.rerun.as_deref().unwrap_or_default()));
    out
}

/// Appends each clause with its text, and each ruling with its question.
pub(crate) fn citations(
    out: &mut String,
    language: &str,
    clauses: &[ClauseId],
    rulings: &[RulingId],
) {
    let clauses = clauses.iter().map(|id| ("clause", id.as_str(), clause_text(language, id)));
    let rulings = rulings.iter().map(|id| ("ruling", id.as_str(), ruling_question(language, id)));
    for (label, id, text) in clauses.chain(rulings) {
        let text = text.map(|text| format!(": {text}")).unwrap_or_default();
        field(out, label, &format!("{}{text}", visible(id)));
    }
}

/// Appends a diff for each mismatch, with what was expected after `-`.
fn mismatches(out: &mut String, mismatches: &[Mismatch]) {
    for mismatch in mismatches {
        let line = |line: diff::Line| match line.sign {
            '-' => format!("{EXPECTED}- expected {}{EXPECTED:#}", line.text),
            '+' => format!("{FOUND}+ actual   {}{FOUND:#}", line.text),
            _ => format!("           {}", line.text),
        };
        let lines: Vec<_> = diff::lines(mismatch).into_iter().map(line).collect();
        field(out, mismatch.part.label(), &lines.join("\n"));
    }
}

/// Appends `text`, which must be safe for a terminal already, with `label` beside its first line.
pub(crate) fn field(out: &mut String, mut label: &str, text: &str) {
    for line in text.lines() {
        let _ = writeln!(out, "  {label:LABEL$} {line}");
        label = "";
    }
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

/// What `summary` says of an implementation, in words that follow its name.
pub(super) fn verdict(summary: Summary, is_in_doubt: bool) -> &'static str {
    match (summary.fail, summary.known) {
        (0, _) if is_in_doubt => "could not be judged",
        (0, 0) if summary.unexplained > 0 => "has no failure, but some results are unexplained",
        (0, 0) => "conforms",
        (0, _) => "has no new failure",
        _ => "does not conform",
    }
}

/// The verdict and the counts, on one line.
pub(super) fn summary(results: &Results) -> String {
    let Summary { pass, fail, differs, unexplained, known, skip } = results.summary();
    let style = if !results.passed() {
        BAD
    } else if unexplained > 0 {
        OPEN
    } else {
        GOOD
    };
    let unexplained =
        if unexplained > 0 { format!(" ({unexplained} unexplained)") } else { String::new() };
    let verdict = verdict(results.summary(), results.doubt.is_some());
    let known = if known > 0 { format!(", {known} known") } else { String::new() };
    let slow = match results.cases.iter().filter(|case| case.skip == Some(Skip::Slow)).count() {
        0 => String::new(),
        slow => format!(" ({slow} inconclusive)"),
    };
    format!(
        "{} {style}{verdict}{style:#}: {pass} passed, {fail} failed, {differs} differ{unexplained}{known}, {skip} skipped{slow}\n",
        visible(&results.implementation.name),
    )
}
