//! The readings of one edition, in the form in which its rules ask for them.

use std::collections::{BTreeMap, BTreeSet};

use crate::answers::{Answer, TABLE};

/// Where an implementation of one edition differs from the reference.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Choices {
    /// The effects of each ruling that does not have its first answer.
    effects: BTreeMap<&'static str, &'static [Answer]>,
    /// All of those effects, a bit for each.
    bits: [u64; TABLE.len().div_ceil(64)],
    pub(crate) absent_words: BTreeSet<&'static str>,
    /// By ruling, and then by name.
    pub(crate) spellings: BTreeMap<String, BTreeMap<String, String>>,
    pub(crate) disguised: bool,
}

impl Choices {
    /// Replaces the answer to a ruling.
    pub(crate) fn set(&mut self, ruling: &'static str, effects: &'static [Answer]) {
        self.effects.insert(ruling, effects);
        self.effects.retain(|_, effects| !effects.is_empty());
        self.bits.fill(0);
        for &answer in self.effects.values().copied().flatten() {
            self.bits[answer as usize / 64] |= 1 << (answer as usize % 64);
        }
    }

    pub(crate) fn has(&self, answer: Answer) -> bool {
        self.bits[answer as usize / 64] & (1 << (answer as usize % 64)) != 0
    }

    /// Whether an optional word is left out.
    pub(crate) fn lacks(&self, word: &str) -> bool {
        self.absent_words.contains(word)
            || (self.has(Answer::NoPopOrLen) && matches!(word, "pop" | "len"))
    }

    pub(crate) fn spelling(&self, ruling: &str, name: &str) -> Option<&str> {
        self.spellings.get(ruling)?.get(name).map(String::as_str)
    }

    /// A text that is the implementation's own. A disguise changes its first character.
    pub(crate) fn own_text(&self, text: &str) -> String {
        if self.disguised { format!("~{text}") } else { text.to_owned() }
    }

    /// The Int for an identity. A disguise changes its sign, its parity and its order among others.
    /// Applying this twice gives the number back.
    pub(crate) fn identity(&self, number: i64) -> i64 {
        if self.disguised { -1 - number } else { number }
    }
}
