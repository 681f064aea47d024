//! The readings of SOF, in the form in which its rules ask for them.

use std::sync::Arc;

use super::answers::{ANSWERS, Answer, FEATURES, RULINGS};
use crate::features::ABSENT;

/// Where an implementation of SOF differs from the reference.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Choices {
    /// A bit for each [`Answer`].
    bits: [u64; ANSWERS.div_ceil(64)],
    /// How false and true print, if they are spelt out.
    booleans: [Option<Arc<str>>; 2],
    pub(crate) disguised: bool,
}

impl Choices {
    /// Takes an answer or drops a feature, and tells whether SOF knows it.
    pub(crate) fn choose(&mut self, id: &str, name: &str) -> bool {
        if let Some(&(_, absence)) = FEATURES.iter().find(|it| it.0 == id && name == ABSENT) {
            self.set(absence, true);
            return true;
        }
        let Some(ruling) = RULINGS.iter().find(|ruling| ruling.id == id) else { return false };
        let known = ruling.first == name || ruling.others.iter().any(|other| other.0 == name);
        if known {
            ruling.others.iter().for_each(|&(other, answer)| self.set(answer, other == name));
        }
        known
    }

    /// Goes back to the first answer, if SOF has this ruling.
    pub(crate) fn reset(&mut self, id: &str) {
        let others = RULINGS.iter().filter(|ruling| ruling.id == id).flat_map(|it| it.others);
        others.for_each(|&(_, answer)| self.set(answer, false));
    }

    pub(crate) fn spell(&mut self, ruling: &str, name: &str, text: &str) {
        if ruling == "print-form" && matches!(name, "False" | "True") {
            self.booleans[usize::from(name == "True")] = Some(text.into());
        }
    }

    fn set(&mut self, answer: Answer, chosen: bool) {
        let (word, bit) = (&mut self.bits[answer as usize / 64], 1 << (answer as usize % 64));
        *word = if chosen { *word | bit } else { *word & !bit };
    }

    pub(super) fn has(&self, answer: Answer) -> bool {
        self.bits[answer as usize / 64] & (1 << (answer as usize % 64)) != 0
    }

    pub(super) fn has_any(&self, answers: &[Answer]) -> bool {
        answers.iter().any(|&answer| self.has(answer))
    }

    /// Ruling `print-form`.
    pub(super) fn boolean_text(&self, truth: bool) -> &str {
        let capital = self.has(Answer::CapitalBooleans);
        let usual = if capital { ["False", "True"] } else { ["false", "true"] };
        self.booleans[usize::from(truth)].as_deref().unwrap_or(usual[usize::from(truth)])
    }

    /// A text that is the implementation's own. A disguise changes its first character.
    pub(super) fn own_text(&self, text: &str) -> String {
        if self.disguised { format!("~{text}") } else { text.to_owned() }
    }
}
