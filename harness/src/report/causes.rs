//! The causes of a test's failures, in words.

use std::fmt::Write;

use super::{
    citation::{clause_text, reading_of},
    details::with_cases,
    style::{BAD, OPEN, STRONG},
};
use crate::{
    results::{CaseResult, Cause, Grade, Results},
    text::{clip, counted, visible},
};

/// How many of its cases a cause names, unless all are asked for.
const NAMED: usize = 5;

/// Each cause with its number, but for that of the mended cases. Known ones come last.
pub(crate) fn numbered(causes: &[Cause]) -> Vec<(usize, &Cause)> {
    let mut causes: Vec<_> = causes.iter().filter(|it| !it.example.mended).collect();
    causes.sort_by_key(|it| it.example.outcome == Grade::Known);
    (1..).zip(causes).collect()
}

/// Each cause of a new failure, and if `is_verbose` the known ones too.
pub(super) fn in_full(results: &Results, is_verbose: bool) -> String {
    let mut out = String::new();
    for (number, cause) in numbered(&results.causes) {
        let (style, word) = match cause.example.outcome {
            Grade::Known if !is_verbose => break,
            Grade::Known => (OPEN, "KNOWN CAUSE"),
            _ => (BAD, "CAUSE"),
        };
        let details = details(cause, if is_verbose { usize::MAX } else { NAMED });
        let _ = writeln!(
            out,
            "{style}{word} {number}{style:#}: {STRONG}{}{STRONG:#}\n{details}",
            extent(cause)
        );
    }
    out
}

/// A line for each cause, under a heading that says what it is a cause of.
pub(super) fn in_brief(results: &Results) -> String {
    let mut groups: Vec<(_, Vec<_>)> = Vec::new();
    for (number, cause) in numbered(&results.causes) {
        let heading = heading(&cause.example);
        match groups.iter_mut().find(|(other, _)| *other == heading) {
            Some((_, members)) => members.push((number, cause)),
            None => groups.push((heading, vec![(number, cause)])),
        }
    }
    let mut out = String::new();
    for (heading, members) in groups {
        let style = if members[0].1.example.outcome == Grade::Known { OPEN } else { BAD };
        let cases = counted(members.iter().map(|(_, it)| it.cases.len()).sum(), "case");
        let _ = writeln!(
            out,
            "{style}{heading}{style:#}: {cases}, {}",
            counted(members.len(), "cause")
        );
        for (number, Cause { example, cases }) in members {
            let (subject, text) = subject(example);
            let text = text.map(|text| format!(": {text}")).unwrap_or_default();
            let _ = writeln!(
                out,
                "{:5}  cause {number}: {} {}{text}",
                cases.len(),
                visible(&example.language),
                visible(&clip(subject, 200))
            );
        }
        out.push('\n');
    }
    out
}

pub(super) fn heading(example: &CaseResult) -> &'static str {
    match example.outcome {
        Grade::Known => "Known failures",
        _ if example.mismatches.is_empty() || example.unrepeatable => "Fails for another reason",
        _ if example.is_reading() => "Fails by its reading",
        _ if example.own => "Fails your own cases",
        _ => "Violates the text",
    }
}

/// What a cause is filed under, and what the text says there.
pub(super) fn subject(example: &CaseResult) -> (&str, Option<&'static str>) {
    match (&example.reason, example.clauses.first()) {
        (Some(reason), _) if example.reduction.is_none() => (reason, None),
        _ if example.is_reading() => reading_of(example),
        (_, Some(clause)) => (clause, clause_text(&example.language, clause)),
        (_, None) => (example.program.trim(), None),
    }
}

/// How many cases it accounts for.
pub(super) fn extent(Cause { example, cases }: &Cause) -> String {
    format!("{} in {}", counted(cases.len(), "case"), visible(&example.language))
}

/// The lines below its heading, which name up to `named` of its cases.
pub(super) fn details(Cause { example, cases }: &Cause, named: usize) -> String {
    let mut lines: Vec<_> = cases.iter().take(named).map(|id| visible(id)).collect();
    lines.extend(
        (cases.len() > named)
            .then(|| format!("and {} more, which --verbose shows", cases.len() - named)),
    );
    with_cases(example, &lines.join("\n"))
}
