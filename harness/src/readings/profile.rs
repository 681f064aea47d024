//! An implementation's readings in one language.

use std::{collections::BTreeMap, sync::OnceLock};

use somacheck_judge::{Language, Program, Reading, RulingId, Verdict};
use somacheck_model::Readings;

use crate::{
    catalog::{Answer, Catalog, Ruling},
    engine::running::Engine,
};

pub(super) type Possible = BTreeMap<RulingId, Vec<Reading>>;

pub(crate) struct Profile {
    pub(super) language: Language,
    /// For each ruling, the readings that the probes leave possible. The model takes the first.
    pub(super) possible: Possible,
    pub(super) pinned: BTreeMap<RulingId, Reading>,
    /// The model as the implementation was found to be.
    pub(super) as_found: Readings,
    /// The same, with the pinned answers.
    pub(super) model: Readings,
    /// For each ruling that is unexplained or departs from its pin, the probe that shows it.
    pub(crate) oddities: Vec<(RulingId, Program, Verdict)>,
    /// `model` as a plain command.
    pub(super) plain_model: OnceLock<Option<Engine>>,
}

impl Profile {
    pub(super) fn catalog(&self) -> &'static Catalog {
        Catalog::of(self.language)
    }

    /// The reading of each ruling that the probes showed.
    pub(crate) fn observed(&self) -> BTreeMap<&RulingId, &Reading> {
        self.possible.iter().filter(|(_, it)| it.len() == 1).map(|(id, it)| (id, &it[0])).collect()
    }

    /// The readings to one of which the implementation is held.
    pub(super) fn allowed(&self, ruling: &Ruling) -> &[Reading] {
        let possible = || self.possible.get(&ruling.id).map_or(&[][..], Vec::as_slice);
        self.pinned.get(&ruling.id).map_or_else(possible, std::slice::from_ref)
    }

    /// The reading that the model is given.
    pub(super) fn reading(&self, ruling: &Ruling) -> Option<&Reading> {
        self.allowed(ruling).first()
    }

    pub(super) fn answer<'a>(&self, ruling: &'a Ruling) -> Option<&'a Answer> {
        match self.reading(ruling)? {
            Reading::Answer(id) => ruling.answer(id),
            _ => None,
        }
    }

    /// Whether the model is given another answer to `ruling` than the reference's.
    pub(super) fn departs(&self, ruling: &Ruling) -> bool {
        self.reading(ruling) == Some(&Reading::Learnt)
            || self.answer(ruling).is_some_and(|answer| answer.id != ruling.answers[0].id)
    }

    /// Whether what `ruling` affects cannot be predicted, and so is not compared.
    pub(super) fn is_unpredictable(&self, ruling: &Ruling) -> bool {
        self.allowed(ruling).iter().any(|reading| match reading {
            Reading::Answer(id) => ruling.answer(id).is_some_and(|answer| answer.varies),
            other => *other == Reading::Own,
        })
    }

    pub(super) fn is_pinned(&self, ruling: &Ruling) -> bool {
        self.pinned.contains_key(&ruling.id)
    }
}
