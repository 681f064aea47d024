//! Results as GitHub-flavoured Markdown, for a job summary or a comment.

use std::{collections::BTreeMap, fmt::Write};

use anstream::adapter::strip_str;

use super::{
    causes,
    citation::reading_of,
    details::case_details,
    findings::{self, extent},
    text,
};
use crate::{
    results::{CaseResult, Cause, Grade, Results, Summary},
    text::{clip, counted, visible},
};

/// The most bytes of causes in full, and of cases. With the tables, the whole fits in a GitHub
/// comment (64 KiB).
const MAX_DETAILS: usize = 20_000;

/// How many of its cases a cause names.
const NAMED: usize = 10;

/// The most bytes in one table.
const MAX_TABLE: usize = 10_000;

pub(super) fn render(results: &Results) -> String {
    let (name, cases) = (&results.implementation.name, &results.cases);
    if results.search.is_some() {
        return of_findings(name, std::slice::from_ref(results), &findings::as_cases(cases));
    }
    let shard = results.shard.iter().map(|shard| format!("this is only shard {shard} of the run"));
    let size: usize = results.suites.values().sum();
    let embedded = cases.iter().filter(|case| case.is_embedded()).count();
    let is_filtered = embedded + results.not_run < size && results.shard.is_none();
    let filtered = is_filtered.then(|| format!("only {embedded} of the {size} embedded cases ran"));
    let caveats: Vec<_> = shard.chain(filtered).chain(results.doubt.clone()).collect();
    of_cases(name, cases, &results.causes, &caveats, results.doubt.is_some())
}

/// The verdict on `cases`, and the causes of the failures among them.
pub(super) fn of_cases(
    implementation: &str,
    cases: &[CaseResult],
    causes: &[Cause],
    caveats: &[String],
    is_in_doubt: bool,
) -> String {
    let caveats: String = caveats.iter().map(|it| format!("> Note: {}.\n\n", plain(it))).collect();
    if cases.is_empty() {
        return caveats;
    }
    let summary = Summary::of(cases).standing();
    let mut out =
        format!("## {} {}\n\n{caveats}", code(implementation), text::verdict(cases, is_in_doubt));
    let _ = writeln!(
        out,
        "| Passed | Failed | Differ | Known | Skipped |\n|--:|--:|--:|--:|--:|\n\
         | {} | {} | {} | {} | {} |\n",
        summary.pass, summary.fail, summary.differs, summary.known, summary.skip
    );
    let causes = causes::numbered(causes);
    out += &causes_table(&causes);
    let new = causes.iter().filter(|(_, cause)| cause.example.outcome != Grade::Known);
    let sections = new.map(|(number, cause)| {
        section(
            &format!("Cause {number}: {}", plain(&causes::extent(cause))),
            &causes::details(cause, NAMED),
        )
    });
    out += &bounded(String::new(), sections, MAX_DETAILS, "cause");
    let mended =
        cases.iter().filter(|case| case.mended).map(|case| format!("- {}\n", code(&case.id)));
    out +=
        &bounded("### Mended: update the baseline\n\n".to_owned(), mended, MAX_TABLE / 2, "case");
    let differing = cases.iter().filter(|case| case.outcome == Grade::Differs);
    out += &readings_table(differing.clone().filter(|case| !case.unexplained));
    out + &details("Unexplained results", differing.filter(|case| case.unexplained), MAX_TABLE)
}

fn causes_table(causes: &[(usize, &Cause)]) -> String {
    let rows = causes.iter().map(|(number, Cause { example, cases })| {
        let (subject, text) = causes::subject(example);
        let cells =
            [code(&format!("{} {subject}", example.language)), prose(text.unwrap_or_default())];
        let [subject, text] = cells.map(|cell| cell.replace('|', "\\|"));
        format!(
            "| {number} | {} | {} | {subject} | {text} |\n",
            cases.len(),
            causes::heading(example)
        )
    });
    let top = format!(
        "### {}\n\n| | Cases | | Where | |\n|--:|--:|---|---|---|\n",
        counted(causes.len(), "cause")
    );
    bounded(top, rows, MAX_TABLE, "row")
}

/// The extent of `runs`, and those of their `findings` that no baseline lists.
pub(super) fn of_findings(
    implementation: &str,
    runs: &[Results],
    findings: &[CaseResult],
) -> String {
    let (known, new): (Vec<_>, Vec<_>) = findings.iter().partition(|it| it.outcome == Grade::Known);
    let known = if known.is_empty() { String::new() } else { format!(", {} known", known.len()) };
    let title = format!(
        "## {} fuzzed: {}{known}\n\n",
        code(implementation),
        counted(new.len(), "new finding")
    );
    let extents = runs.iter().filter_map(|run| {
        let doubt = run.doubt.as_ref().map(|doubt| format!(", with no verdict: {}", plain(doubt)));
        Some(format!("- Searched in {}{}\n", extent(run.search?), doubt.unwrap_or_default()))
    });
    bounded(title, extents, MAX_TABLE, "run")
        + &details("Findings", new.into_iter(), 2 * MAX_DETAILS)
}

/// How many of `cases` are filed under each reading, the most first.
fn readings_table<'a>(cases: impl Iterator<Item = &'a CaseResult>) -> String {
    let mut counts = BTreeMap::new();
    for case in cases {
        *counts.entry((case.language.as_str(), reading_of(case))).or_insert(0) += 1;
    }
    let mut counts: Vec<_> = counts.into_iter().collect();
    counts.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
    let rows = counts.into_iter().map(|((language, (id, text)), count)| {
        let text = text.unwrap_or_default();
        let cells = [code(&format!("{language} {id}")), prose(text)];
        let [id, text] = cells.map(|cell| cell.replace('|', "\\|"));
        format!("| {count} | {id} | {text} |\n")
    });
    let top = "### Reads it differently\n\n| Cases | Reading | |\n|--:|---|---|\n".to_owned();
    bounded(top, rows, MAX_TABLE, "row")
}

/// Each of `cases` in full, as far as they fit in `max` bytes.
fn details<'a>(title: &str, cases: impl Iterator<Item = &'a CaseResult>, max: usize) -> String {
    let sections = cases.map(|case| section(&code(&case.id), &case_details(case)));
    bounded(format!("### {title}\n\n"), sections, max, "case")
}

/// The lines of a terminal under a heading.
fn section(heading: &str, lines: &str) -> String {
    let body = clip(&strip_str(lines).to_string(), MAX_TABLE / 2);
    let fence = "`".repeat(longest_backtick_run(&body).max(2) + 1);
    format!("#### {heading}\n\n{fence}text\n{}\n{fence}\n\n", body.trim_end())
}

/// `top` and as many of `pieces` as fit in `max` bytes, or nothing if there are none.
fn bounded(top: String, pieces: impl Iterator<Item = String>, max: usize, noun: &str) -> String {
    let mut pieces = pieces.peekable();
    if pieces.peek().is_none() {
        return String::new();
    }
    let mut out = top;
    while let Some(piece) = pieces.next_if(|piece| out.len() + piece.len() <= max) {
        out += &piece;
    }
    let out = format!("{}\n\n", out.trim_end());
    match pieces.count() {
        0 => out,
        left => {
            let more = counted(left, &format!("more {noun}"));
            format!("{out}… and {more}. `--format json` has them all.\n\n")
        }
    }
}

/// `text` as a code span, in which no markup, link, mention or emoji takes effect.
fn code(text: &str) -> String {
    let text = visible(&clip(text, 200));
    let fence = "`".repeat(longest_backtick_run(&text) + 1);
    let pad = if text.is_empty() || text.contains('`') { " " } else { "" };
    format!("{fence}{pad}{text}{pad}{fence}")
}

/// A sentence of ours, in which only the code spans are markup.
fn prose(text: &str) -> String {
    let mut out = String::new();
    let mut in_code = false;
    for c in visible(text).chars() {
        in_code ^= c == '`';
        if !in_code && "\\*_<>[]&~$".contains(c) {
            out.push('\\');
        }
        out.push(c);
    }
    out
}

/// A sentence that may quote an implementation, with no markup at all.
fn plain(text: &str) -> String {
    let escape =
        |c: char| [(c.is_ascii_punctuation() && !",;/".contains(c)).then_some('\\'), Some(c)];
    visible(&clip(text, 600)).chars().flat_map(escape).flatten().collect()
}

fn longest_backtick_run(text: &str) -> usize {
    text.split(|c| c != '`').map(str::len).max().unwrap_or(0)
}
