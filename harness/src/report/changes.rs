//! What changed from one run to another, for a terminal.

use std::fmt::Write;

use super::style::{BAD, GOOD, OPEN};
use crate::{
    results::{CaseResult, Grade, Results, changes::Changes},
    text::{counted, visible},
};

pub(crate) fn render(old: &Results, new: &Results, changes: &Changes<'_>) -> String {
    let Changes { mended, broke, changed, added, missing } = changes;
    let mut out = String::new();
    for (style, word, pairs) in
        [(GOOD, "MENDED", mended), (OPEN, "CHANGED", changed), (BAD, "BROKE", broke)]
    {
        for [then, now] in pairs {
            let (id, from, to) = (visible(&now.id), state(then), state(now));
            let how = if from == to {
                format!("{to} in another way")
            } else {
                format!("{from} → {to}")
            };
            let _ = writeln!(out, "{style}{word:7}{style:#} {id} ({how})");
        }
    }
    for case in added.iter().filter(|it| it.fails() && !it.mended) {
        let _ = writeln!(out, "{OPEN}NEW{OPEN:#}     {} (not run → fail)", visible(&case.id));
    }
    let mut readings = 0;
    for (language, answers) in &new.readings {
        for (ruling, now) in answers {
            let then = old.readings.get(language).and_then(|it| it.get(ruling));
            if let Some(then) = then.filter(|then| *then != now) {
                let change = visible(&format!("{language} {ruling} ({then} → {now})"));
                let _ = writeln!(out, "{OPEN}READING{OPEN:#} {change}");
                readings += 1;
            }
        }
    }
    let mut counts = vec![format!("mended {}", mended.len()), format!("broke {}", broke.len())];
    counts.extend((!changed.is_empty()).then(|| format!("changed {}", changed.len())));
    let remarks = [
        (readings, "reading", "changed"),
        (added.len(), "case", "only in the new run"),
        (*missing, "case", "only in the old run"),
    ];
    let remarks = remarks.iter().filter(|(count, ..)| *count > 0);
    let remarks: String =
        remarks.map(|(count, noun, rest)| format!("; {} {rest}", counted(*count, noun))).collect();
    let (gap, style) =
        (if out.is_empty() { "" } else { "\n" }, if broke.is_empty() { GOOD } else { BAD });
    format!("{out}{gap}{style}{}{style:#}{remarks}\n", counts.join(", "))
}

fn state(case: &CaseResult) -> &'static str {
    match case.standing() {
        Grade::Pass => "pass",
        Grade::Fail | Grade::Known => "fail",
        Grade::Differs if case.unexplained => "unexplained",
        Grade::Differs => "differs",
        Grade::Skip => "skip",
    }
}
