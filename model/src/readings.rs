//! A choice of answers to the points that the texts leave open.

use std::error::Error;
use std::fmt;

use crate::Edition;
use crate::answers::{Answer, TABLE};

/// One answer to each ruling. The default is the reference's answer to all, with every feature.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Readings {
    /// Where this differs from the reference: at most one row of the table for each ruling.
    chosen: Vec<(&'static str, Answer)>,
}

impl Readings {
    /// Every `(ruling, answer)` that differs from the reference's in this edition.
    ///
    /// An optional feature is listed too, by its name, with the answer `absent`.
    pub fn alternatives(edition: Edition) -> Vec<(&'static str, &'static str)> {
        let rows = TABLE.iter().filter(|row| row.editions.contains(&edition));
        rows.map(|row| (row.ruling, row.name)).collect()
    }

    /// Takes one of the [alternatives](Self::alternatives), in place of any earlier answer to the
    /// same ruling.
    pub fn choose(&mut self, ruling: &str, answer: &str) -> Result<(), UnknownAnswer> {
        let row = TABLE.iter().find(|row| row.ruling == ruling && row.name == answer);
        let row =
            row.ok_or_else(|| UnknownAnswer { ruling: ruling.into(), answer: answer.into() })?;
        self.chosen.retain(|&(earlier, _)| earlier != ruling);
        self.chosen.push((row.ruling, row.answer));
        Ok(())
    }

    /// The optional features of an edition that have not been dropped.
    pub fn features(&self, edition: Edition) -> Vec<&'static str> {
        let optional: &[_] = match edition {
            Edition::V1_0 => &[("self", Answer::NoSelf), ("things", Answer::NoThings)],
            Edition::V1_1 => &[
                ("stdlib", Answer::NoStdlib),
                ("containers", Answer::NoContainers),
                ("debug", Answer::NoDebug),
            ],
        };
        optional.iter().filter(|(_, absent)| !self.has(*absent)).map(|&(name, _)| name).collect()
    }

    pub(crate) fn has(&self, answer: Answer) -> bool {
        self.chosen.iter().any(|&(_, chosen)| chosen == answer)
    }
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
        let rows = TABLE.iter().filter(|row| row.ruling == ruling);
        match rows.map(|row| row.name).collect::<Vec<_>>().join(", ") {
            known if known.is_empty() => write!(out, "the model knows no ruling {ruling:?}"),
            known => write!(out, "{ruling} has no answer {answer:?}; try one of: {known}"),
        }
    }
}

impl Error for UnknownAnswer {}
