//! The labelled lines that show one case, cause or finding in a terminal.

use std::fmt::Write;

use somacheck_judge::{ClauseId, Mismatch, RulingId};

use super::{
    citation::{clause_link, clause_text, ruling_question},
    diff,
    style::{EXPECTED, FOUND},
};
use crate::{
    results::{CaseResult, Reduction},
    text::{clip, unambiguous, visible, visible_lines},
};

pub(super) const UNEXPLAINED: &str =
    "none explains this; what is expected follows from the answers that it gives elsewhere";
pub(super) const CUT_SHORT: &str = "it was cut short, so a smaller program may show this too";
pub(super) const NOT_REDUCED: &str = "none: this is a case as it is written";

/// The width of the labels at the left.
const LABEL: usize = 10;

pub(super) fn case_details(case: &CaseResult) -> String {
    with_cases(case, "")
}

/// The same, with `cases` as the lines that name what it accounts for.
pub(super) fn with_cases(case: &CaseResult, cases: &str) -> String {
    let mut out = String::new();
    citations(&mut out, &case.language, &case.clauses, &case.rulings);
    let link = case.clauses.iter().find_map(|clause| clause_link(&case.language, clause));
    field(&mut out, "source", &link.unwrap_or_default());
    field(&mut out, "reading", &visible(&case.answers.join(", ")));
    if case.unexplained {
        field(&mut out, "reading", UNEXPLAINED);
    }
    for (label, text) in
        [("note", &case.note), ("reason", &case.reason), ("baseline", &case.remark)]
    {
        field(&mut out, label, &visible_lines(text.as_deref().unwrap_or_default()));
    }
    field(&mut out, "program", &source(&case.program, 2000));
    if !case.stdin.is_empty() {
        field(&mut out, "stdin", &in_quotes(&clip(&case.stdin, 2000)));
    }
    for (name, text) in &case.files {
        field(&mut out, "module", &format!("{}:\n{}", visible(name), source(text, 2000)));
    }
    mismatches(&mut out, &case.mismatches);
    field(&mut out, "unobserved", &visible(&clip(&case.unobserved.join(", "), 200)));
    if case.reduction == Some(Reduction::CutShort) {
        field(&mut out, "reduction", CUT_SHORT);
    }
    if case.reduction.is_none() && !cases.is_empty() && !case.mismatches.is_empty() {
        field(&mut out, "reduction", NOT_REDUCED);
    }
    field(&mut out, "cases", cases);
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

/// A program as it is written. If it has a character that would not show, each line is quoted
/// instead, so that the escape is not taken for the program's own.
pub(super) fn source(text: &str, max: usize) -> String {
    let text = clip(text, max);
    if visible_lines(&text) == text {
        return text;
    }
    let lines: Vec<_> = text.split_inclusive('\n').map(in_quotes).collect();
    lines.join("\n")
}

/// Data, in which the end and every character show.
pub(super) fn in_quotes(text: &str) -> String {
    format!("\"{}\"", unambiguous(text))
}
