//! A choice of answers to the points that the texts leave open.

use std::error::Error;
use std::fmt;

use crate::answers::{Row, TABLE};
use crate::choices::Choices;
use crate::features::{self, ABSENT};
use crate::{Edition, sof};

const EDITIONS: [Edition; 2] = [Edition::V1_0, Edition::V1_1];

/// One answer to each ruling. The default is the reference's answer to all, with every feature.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Readings {
    /// One for each of [`EDITIONS`].
    choices: [Choices; 2],
    sof: sof::Choices,
}

impl Readings {
    /// Every ruling of this edition, with its first answer: the reference's, and the default.
    pub fn defaults(edition: Edition) -> Vec<(&'static str, &'static str)> {
        let first = listed(edition).filter(|row| row.effects.is_empty());
        first.map(|row| (row.ruling, row.name)).collect()
    }

    /// Every `(ruling, answer)` that differs from the reference's in this edition.
    ///
    /// Each optional feature and each group of them is listed too, with the answer `absent`.
    pub fn alternatives(edition: Edition) -> Vec<(&'static str, &'static str)> {
        let others = listed(edition).filter(|row| !row.effects.is_empty());
        let absences = features::all(edition).map(|feature| (feature, ABSENT));
        others.map(|row| (row.ruling, row.name)).chain(absences).collect()
    }

    /// Takes one of the [alternatives](Self::alternatives) or [defaults](Self::defaults), in place
    /// of any earlier answer to the same ruling. SOF's are [`sof::alternatives`] and
    /// [`sof::defaults`].
    ///
    /// The answer holds in both editions and in SOF. One that has the ruling but not this answer
    /// goes back to its default. An absent feature loses its word, and an absent group those of its
    /// members.
    pub fn choose(&mut self, ruling: &str, answer: &str) -> Result<(), UnknownAnswer> {
        let rows = || TABLE.iter().filter(|row| row.ruling == ruling && row.name == answer);
        let known_ruling = rows().next().map(|row| row.ruling);
        let mut known = known_ruling.is_some();
        for (edition, choices) in EDITIONS.into_iter().zip(&mut self.choices) {
            if let Some(ruling) = known_ruling {
                let row = rows().find(|row| row.scope.editions.contains(&edition));
                choices.set(ruling, row.map_or(&[], |row| row.effects));
            } else if answer == ABSENT
                && let Some(id) = features::all(edition).find(|&id| id == ruling)
            {
                choices.absent_words.extend(features::words(edition, id));
                known = true;
            }
        }
        if self.sof.choose(ruling, answer) {
            if !known && let Some(row) = TABLE.iter().find(|row| row.ruling == ruling) {
                self.choices.iter_mut().for_each(|choices| choices.set(row.ruling, &[]));
            }
            known = true;
        } else if known {
            self.sof.reset(ruling);
        }
        let unknown = || UnknownAnswer { ruling: ruling.into(), answer: answer.into() };
        known.then_some(()).ok_or_else(unknown)
    }

    /// Sets how `name` is spelt, whatever the answer to `ruling` is.
    ///
    /// | `ruling` | `name` | `text` |
    /// |---|---|---|
    /// | `print-form` | `True`, `False`, `Nil` or `Void` | how that value prints; SOF has the first two |
    /// | `type-names` | a type, such as `Int` | the Str that 1.0's `>type` gives |
    /// | `debug-values` | a type | the Str that 1.1's `>debug.type` gives |
    ///
    /// Any other ruling or name has no effect.
    pub fn spell(&mut self, ruling: &str, name: &str, text: &str) {
        for choices in &mut self.choices {
            choices.spellings.entry(ruling.into()).or_default().insert(name.into(), text.into());
        }
        self.sof.spell(ruling, name, text);
    }

    /// Changes everything that is never compared, so that a run with this and one without it show
    /// what to mask.
    ///
    /// Each identity gets another value, and identities that were equal stay equal. Each text that
    /// is the implementation's own, such as a printed Block, differs from its first character. In
    /// SOF, random numbers and inexact results of `math` change too, and a curried constructor is
    /// reported as a function.
    pub fn disguise(&mut self) {
        for choices in &mut self.choices {
            choices.disguised = true;
        }
        self.sof.disguised = true;
    }

    /// The optional features of an edition that are present, and the groups that are whole.
    pub fn features(&self, edition: Edition) -> Vec<&'static str> {
        let lacks = |word| self.of(edition).lacks(word);
        let present = |id: &&'static str| !features::words(edition, id).into_iter().any(lacks);
        features::all(edition).filter(present).collect()
    }

    pub(crate) fn of(&self, edition: Edition) -> &Choices {
        &self.choices[edition as usize]
    }

    pub(crate) fn sof(&self) -> &sof::Choices {
        &self.sof
    }
}

fn listed(edition: Edition) -> impl Iterator<Item = &'static Row> {
    TABLE.iter().filter(move |row| row.scope.listed && row.scope.editions.contains(&edition))
}

/// The model knows no such answer to that ruling.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct UnknownAnswer {
    ruling: String,
    answer: String,
}

impl fmt::Display for UnknownAnswer {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Self { ruling, answer } = self;
        let all = |edition| [Readings::defaults(edition), Readings::alternatives(edition)].concat();
        let of_sof = [sof::defaults(), sof::alternatives()].concat();
        let mut known = Vec::new();
        for (id, name) in EDITIONS.into_iter().flat_map(all).chain(of_sof) {
            if id == ruling && !known.contains(&name) {
                known.push(name);
            }
        }
        match known.join(", ") {
            known if known.is_empty() => write!(out, "the model knows no ruling {ruling:?}"),
            known => write!(out, "{ruling} has no answer {answer:?}; try one of: {known}"),
        }
    }
}

impl Error for UnknownAnswer {}
