//! Findings for a terminal, a script or a CI system.

use std::fmt::Write;

use super::{Finding, FindingKind, results::FuzzResults};
use crate::{
    report::{
        self, Format,
        text::{BAD, GOOD, OPEN, citations, field, mismatches},
    },
    text::{clip, counted, visible, visible_lines},
};

pub(crate) fn render(results: &FuzzResults, format: Format) -> String {
    match format {
        Format::Text => findings(results) + &summary(results),
        Format::Json => report::json(results),
        Format::Junit => report::findings::as_junit(results),
        Format::Markdown => report::findings::as_markdown(results),
    }
}

/// Each finding that the baseline does not list, and each listed one that is gone.
pub(crate) fn findings(results: &FuzzResults) -> String {
    let mut out = String::new();
    for finding in results.findings.iter().filter(|finding| !finding.known) {
        describe(&mut out, finding, results.strict);
    }
    for program in &results.fixed {
        let _ = writeln!(
            out,
            "{BAD}FIXED{BAD:#} but still in the baseline: run with --update-baseline"
        );
        field(&mut out, "program", &visible_lines(&clip(program, 2000)));
        out.push('\n');
    }
    out
}

fn describe(out: &mut String, finding: &Finding, strict: bool) {
    let style = if finding.fails(strict) { BAD } else { OPEN };
    let _ = writeln!(
        out,
        "{style}{}{style:#} {}",
        finding.kind.label().to_uppercase(),
        headline(finding)
    );
    citations(out, &finding.language, &finding.clauses, &finding.rulings);
    field(out, "program", &visible_lines(&clip(&finding.program, 2000)));
    field(out, "stdin", &visible(&clip(&finding.stdin, 200)));
    mismatches(out, &finding.mismatches);
    field(out, "case", &visible(finding.file.as_deref().unwrap_or_default()));
    field(out, "rerun", &visible(finding.rerun.as_deref().unwrap_or_default()));
    out.push('\n');
}

fn headline(finding: &Finding) -> String {
    let unrepeatable = if finding.unrepeatable { ", and not on every run" } else { "" };
    format!(
        "in {}, seen in {}{unrepeatable}",
        finding.language,
        counted(finding.count as usize, "program")
    )
}

/// The verdict and the counts.
pub(crate) fn summary(results: &FuzzResults) -> String {
    let style = if results.fails() { BAD } else { GOOD };
    format!("{}: {style}{}{style:#} {}\n", visible(name(results)), tally(results), extent(results))
}

pub(crate) fn name(results: &FuzzResults) -> &str {
    results.implementation.as_ref().map_or("", |tested| &tested.name)
}

/// How many findings there are of each kind, in words.
fn tally(results: &FuzzResults) -> String {
    use FindingKind::{Bug, Crash, SpecGap, Timeout};
    let count =
        |wanted: &dyn Fn(&Finding) -> bool| results.findings.iter().filter(|it| wanted(it)).count();
    let kinds = [
        (Bug, "bug", "bugs"),
        (Crash, "crash", "crashes"),
        (Timeout, "time-out", "time-outs"),
        (SpecGap, "spec gap", "spec gaps"),
    ];
    let new = kinds.map(|(kind, one, many)| (count(&|it| it.kind == kind && !it.known), one, many));
    let listed =
        [(count(&|it| it.known), "known", "known"), (results.fixed.len(), "fixed", "fixed")];
    let parts: Vec<_> = (new.into_iter().chain(listed).filter(|(count, ..)| *count > 0))
        .map(|(count, one, many)| format!("{count} {}", if count == 1 { one } else { many }))
        .collect();
    if parts.is_empty() { "nothing found".to_owned() } else { parts.join(", ") }
}

/// How far the run went, in words.
pub(crate) fn extent(results: &FuzzResults) -> String {
    let FuzzResults { seed, programs, halted, inconclusive, .. } = results;
    let programs = counted(*programs as usize, "program");
    format!("in {programs} ({halted} halted, {inconclusive} inconclusive; seed {seed})")
}
