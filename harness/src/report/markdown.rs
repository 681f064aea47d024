//! Results as GitHub-flavoured Markdown, for a job summary or a comment.

use std::{collections::BTreeMap, fmt::Write};

use anstream::adapter::strip_str;

use super::{
    citation::{clause_text, reading_of},
    findings::{self, extent},
    text,
};
use crate::{
    results::{CaseResult, Grade, Results, Summary},
    text::{clip, counted, visible},
};

/// The most bytes of cases in full. With the tables, the whole fits in a GitHub comment (64 KiB).
const MAX_DETAILS: usize = 36_000;

/// The most bytes in one table.
const MAX_TABLE: usize = 10_000;

pub(super) fn render(results: &Results) -> String {
    let (name, cases) = (&results.implementation.name, &results.cases);
    if results.search.is_some() {
        return of_findings(name, std::slice::from_ref(results), &findings::as_cases(cases));
    }
    let shard = results.shard.iter().map(|shard| format!("this is only shard {shard} of the run"));
    let caveats: Vec<_> = shard.chain(results.doubt.clone()).collect();
    of_cases(name, cases, &caveats, results.doubt.is_some())
}

/// The verdict on `cases`, and the failures among them.
pub(super) fn of_cases(
    implementation: &str,
    cases: &[CaseResult],
    caveats: &[String],
    is_in_doubt: bool,
) -> String {
    let caveats: String = caveats.iter().map(|it| format!("> Note: {}.\n\n", plain(it))).collect();
    if cases.is_empty() {
        return caveats;
    }
    let summary = Summary::of(cases);
    let mut out =
        format!("## {} {}\n\n{caveats}", code(implementation), text::verdict(summary, is_in_doubt));
    let _ = writeln!(
        out,
        "| Passed | Failed | Differ | Known | Skipped |\n|--:|--:|--:|--:|--:|\n\
         | {} | {} | {} | {} | {} |\n",
        summary.pass, summary.fail, summary.differs, summary.known, summary.skip
    );
    let new = cases.iter().filter(|it| it.outcome != Grade::Known && !it.mismatches.is_empty());
    let new = new.filter(|case| !case.unrepeatable);
    let violations = new.clone().filter(|case| !case.is_reading());
    out += &table("Violates the text", "Clause", violations, |case| {
        let clause = case.clauses.first().map_or("(none)", |id| id.as_str());
        (clause, clause_text(&case.language, clause))
    });
    let readings = new.filter(|case| case.is_reading() && !case.unexplained);
    out += &table("Reads it differently", "Reading", readings, reading_of);
    let unexplained = cases.iter().filter(|it| it.unexplained && it.outcome == Grade::Differs);
    let shown = cases.iter().filter(|case| case.outcome == Grade::Fail).chain(unexplained);
    out + &details(
        if summary.unexplained > 0 { "Failures and unexplained results" } else { "Failures" },
        shown,
    )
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
    bounded(title, extents, MAX_TABLE, "run") + &details("Findings", new.into_iter())
}

/// How many of `cases` are filed under each id that they cite, the most first.
fn table<'a>(
    title: &str,
    column: &str,
    cases: impl Iterator<Item = &'a CaseResult>,
    key: fn(&CaseResult) -> (&str, Option<&'static str>),
) -> String {
    let mut counts = BTreeMap::new();
    for case in cases {
        *counts.entry((case.language.as_str(), key(case))).or_insert(0) += 1;
    }
    let mut counts: Vec<_> = counts.into_iter().collect();
    counts.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
    let rows = counts.into_iter().map(|((language, (id, text)), count)| {
        let text = text.unwrap_or_default();
        let cells = [code(&format!("{language} {id}")), prose(text)];
        let [id, text] = cells.map(|cell| cell.replace('|', "\\|"));
        format!("| {count} | {id} | {text} |\n")
    });
    let top = format!("### {title}\n\n| Cases | {column} | |\n|--:|---|---|\n");
    bounded(top, rows, MAX_TABLE, "row")
}

/// Each of `cases` in full, as far as there is room.
fn details<'a>(title: &str, cases: impl Iterator<Item = &'a CaseResult>) -> String {
    let sections = cases.map(|case| {
        let body = clip(&strip_str(&text::case_details(case)).to_string(), MAX_DETAILS / 6);
        let fence = "`".repeat(longest_backtick_run(&body).max(2) + 1);
        format!("#### {}\n\n{fence}text\n{}\n{fence}\n\n", code(&case.id), body.trim_end())
    });
    bounded(format!("### {title}\n\n"), sections, MAX_DETAILS, "case")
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
