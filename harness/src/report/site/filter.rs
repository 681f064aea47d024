//! The filter, and its words. On every page, an item has a word if one of its cases has.

use std::collections::BTreeSet;

use maud::{Markup, html};

use super::names::tag;
use crate::{
    report::citation::sections_of,
    results::{CaseResult, Grade},
};

/// What the menu offers everywhere, each as the value of an `is:` word and its label.
const CHOICES: [(&str, &str); 5] = [
    ("fail", "Failures, known ones too"),
    ("known", "Known failures"),
    ("differs", "Different readings"),
    ("skip", "Skipped"),
    ("pass", "Passed"),
];

/// The choice of the rows of a table in which the implementations do not all do the same.
pub(super) const SPLIT: (&str, &str) = ("split", "Only rows that differ");

/// The words that pick out an item.
#[derive(Default)]
pub(super) struct Tags(BTreeSet<String>);

impl Tags {
    pub(super) fn of<'a>(cases: impl IntoIterator<Item = &'a CaseResult> + Clone) -> Self {
        let mut tags = Self::outcomes(cases.clone());
        for case in cases {
            case.clauses.iter().for_each(|id| tags.add_clause(&case.language, id));
            case.rulings.iter().for_each(|id| tags.add("ruling", id));
        }
        tags
    }

    /// Only the words for the languages and outcomes of `cases`.
    pub(super) fn outcomes<'a>(cases: impl IntoIterator<Item = &'a CaseResult>) -> Self {
        let mut tags = Self::default();
        for case in cases {
            tags.add("lang", &case.language);
            let words: &[_] = match case.outcome {
                _ if case.mended => &["mended", "pass"],
                Grade::Fail => &["fail"],
                Grade::Known => &["fail", "known"],
                Grade::Differs if case.unexplained => &["differs", "unexplained"],
                Grade::Differs => &["differs"],
                Grade::Skip => &["skip"],
                Grade::Pass => &["pass"],
            };
            words.iter().for_each(|word| tags.add("is", word));
        }
        tags
    }

    pub(super) fn add(&mut self, kind: &str, value: &str) {
        self.0.insert(tag(kind, value));
    }

    pub(super) fn add_clause(&mut self, language: &str, id: &str) {
        self.add("clause", id);
        sections_of(language, id)
            .into_iter()
            .flatten()
            .for_each(|section| self.add("section", section));
    }

    pub(super) fn join(&self) -> String {
        self.0.iter().map(String::as_str).collect::<Vec<_>>().join(" ")
    }
}

/// The controls, which the script shows. `first` are the page's own choices.
pub(super) fn form(first: &[(&str, &str)], more: Markup) -> Markup {
    html! {
        form.filter role="search" hidden {
            label {
                "Filter"
                input type="search" name="q" placeholder="words, section:6 or clause:6.4" autocomplete="off";
            }
            label {
                "Show"
                select name="show" {
                    option value="" { "Everything" }
                    @for (word, label) in first.iter().chain(&CHOICES) {
                        option value=(tag("is", word)) { (label) }
                    }
                }
            }
            (more)
            output aria-live="polite" {}
        }
    }
}
