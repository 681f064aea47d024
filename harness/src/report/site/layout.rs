//! What all pages share.

use maud::{DOCTYPE, Markup, html};

use super::Record;
use crate::{
    report::citation::{clause_link, clause_text},
    results::{Grade, Summary},
    text::{clip, visible},
};

/// The site's front page.
pub(crate) const INDEX: &str = "index.html";
pub(super) const RULINGS: &str = "rulings.html";
pub(super) const STYLE: &str = "somacheck.css";
pub(super) const SCRIPT: &str = "somacheck.js";

/// Stands in every page, and shows that a folder holds a site that may be replaced.
pub(crate) const GENERATOR: &str = r#"<meta name="generator" content="somacheck">"#;

/// The whole page that is stored as `file`.
pub(super) fn page(file: &str, title: &str, content: Markup) -> String {
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                (maud::PreEscaped(GENERATOR))
                title { (title) " · somacheck" }
                link rel="icon" href="data:,";
                link rel="stylesheet" href=(STYLE);
                script src=(SCRIPT) defer {}
            }
            body {
                a.skip-link href="#content" { "Skip to the content" }
                header.site {
                    nav aria-label="Site" {
                        strong { "somacheck" }
                        @for (target, name) in [(INDEX, "Overview"), (RULINGS, "Rulings")] {
                            a href=(target) aria-current=[(target == file).then_some("page")] {
                                (name)
                            }
                        }
                    }
                }
                main #content { (content) }
                footer { "Rendered by somacheck " (env!("CARGO_PKG_VERSION")) }
            }
        }
    };
    page.into_string() + "\n"
}

/// How an outcome is shown. The sign and the word each tell it without the colour.
pub(super) struct Look {
    pub(super) class: &'static str,
    sign: &'static str,
    word: &'static str,
}

pub(super) fn look(grade: Grade) -> Look {
    let (class, sign, word) = match grade {
        Grade::Fail => ("fail", "✗", "failed"),
        Grade::Known => ("known", "✗", "known"),
        Grade::Differs => ("differs", "≈", "differ"),
        Grade::Pass => ("pass", "✓", "passed"),
        Grade::Skip => ("skip", "–", "skipped"),
    };
    Look { class, sign, word }
}

/// What `count` cases with `grade` did.
pub(super) fn word(grade: Grade, count: usize) -> &'static str {
    if (grade, count) == (Grade::Differs, 1) { "differs" } else { look(grade).word }
}

/// `text` in a pill that has the sign and the colour of `grade`.
pub(super) fn mark(grade: Grade, text: &str) -> Markup {
    let Look { class, sign, .. } = look(grade);
    html! { span.mark.(class) { span aria-hidden="true" { (sign) " " } (text) } }
}

/// Each outcome that `summary` has, with its count, the gravest first.
pub(super) fn counts(summary: Summary) -> impl Iterator<Item = (Grade, usize)> + Clone {
    let Summary { pass, fail, differs, known, skip, .. } = summary.standing();
    let grades = [Grade::Fail, Grade::Known, Grade::Differs, Grade::Pass, Grade::Skip];
    grades.into_iter().zip([fail, known, differs, pass, skip]).filter(|(_, count)| *count > 0)
}

/// A pill for each outcome of `summary`, whose count the script changes with the filter.
pub(super) fn marks(summary: Summary) -> Markup {
    html! {
        @for (grade, count) in counts(summary) {
            @let Look { class, sign, .. } = look(grade);
            span.mark.(class) data-outcome=(class) {
                span aria-hidden="true" { (sign) " " } (count) " " (word(grade, count))
            } " "
        }
    }
}

/// The counts of a record, as a bar and in words. Its passes are grey unless it ran everything.
pub(super) fn tally(record: &Record) -> Markup {
    let summary = Summary::of(&record.cases);
    let is_partial = record.languages().into_iter().any(|it| !record.is_whole_in(it));
    html! {
        div.tally.partial[is_partial] {
            div.bar aria-hidden="true" {
                @for (grade, count) in counts(summary) {
                    @let class = look(grade).class;
                    span.(class) data-outcome=(class) style={ "flex-grow:" (count) } {}
                }
            }
            p.marks {
                (marks(summary))
                @if summary.unexplained > 0 {
                    span.mark.differs data-outcome="unexplained" {
                        span aria-hidden="true" { "≈ " } (summary.unexplained) " unexplained"
                    }
                }
            }
        }
    }
}

pub(super) fn warnings(record: &Record) -> Markup {
    html! {
        @for warning in &record.warnings {
            p.warning { strong { "Warning: " } (warning) "." }
        }
        @for gap in record.languages().into_iter().filter_map(|it| record.gap_in(it)) {
            p.warning { strong { "Partial: " } (gap) "." }
        }
    }
}

/// A clause's id and text, and the link to the lines that demand it.
pub(super) fn clause(language: &str, id: &str) -> Markup {
    html! {
        b { (line(id)) } " " (prose(clause_text(language, id).unwrap_or_default()))
        @if let Some(link) = clause_link(language, id) { " " a.source href=(link) { "Source" } }
    }
}

/// A command or a snippet, with a button that the script shows.
pub(super) fn copyable(text: &str, what: &str) -> Markup {
    html! {
        div.copyable {
            pre.command { (visible(text)) }
            button type="button" aria-label={ "Copy the " (what) } hidden { "Copy" }
        }
    }
}

/// The day of a date in RFC 3339, or with `has_time` the minute.
pub(super) fn date(date: &str, has_time: bool) -> Markup {
    let shown = match date.split_once('T') {
        Some((day, time)) if has_time => format!("{day} {} UTC", time.get(..5).unwrap_or(time)),
        Some((day, _)) => day.to_owned(),
        None => date.to_owned(),
    };
    html! { time { (line(&shown)) } }
}

/// A name or a short text from results, on one line.
pub(super) fn line(text: &str) -> String {
    visible(&clip(text, 1000))
}

/// A sentence in which backticks mark code.
pub(super) fn prose(text: &str) -> Markup {
    let text = line(&text.replace('\n', " "));
    let is_marked = text.matches('`').count().is_multiple_of(2);
    html! {
        @for (index, piece) in text.split(|c| is_marked && c == '`').enumerate() {
            @if index % 2 == 1 { code { (piece) } } @else { (piece) }
        }
    }
}
