//! What all pages share.

use maud::{DOCTYPE, Markup, html};

use super::Record;
use crate::{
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
        Grade::Known => ("known", "!", "known"),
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
    let Summary { pass, fail, differs, known, skip, .. } = summary;
    let grades = [Grade::Fail, Grade::Known, Grade::Differs, Grade::Pass, Grade::Skip];
    grades.into_iter().zip([fail, known, differs, pass, skip]).filter(|(_, count)| *count > 0)
}

/// The counts of `summary`, as a bar and in words.
pub(super) fn tally(summary: Summary) -> Markup {
    html! {
        div.bar aria-hidden="true" {
            @for (grade, count) in counts(summary) {
                span.(look(grade).class) style={ "flex-grow:" (count) } {}
            }
        }
        p.marks {
            @for (grade, count) in counts(summary) {
                (mark(grade, &format!("{count} {}", word(grade, count)))) " "
            }
            @if summary.unexplained > 0 {
                (mark(Grade::Differs, &format!("{} unexplained", summary.unexplained)))
            }
        }
    }
}

pub(super) fn warnings(record: &Record) -> Markup {
    html! {
        @for warning in &record.warnings {
            p.warning { strong { "Warning: " } (warning) "." }
        }
    }
}

/// The controls that the script shows, and with which it hides what has other tags or text.
/// Each of `choices` is a tag and its label.
pub(super) fn filter(hint: &str, choices: &[(String, String)]) -> Markup {
    html! {
        form.filter role="search" hidden {
            label { "Filter" input type="search" name="q" placeholder=(hint) autocomplete="off"; }
            label {
                "Show"
                select name="show" {
                    option value="" { "Everything" }
                    @for (tag, label) in choices { option value=(tag) { (label) } }
                }
            }
            output aria-live="polite" {}
        }
    }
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
