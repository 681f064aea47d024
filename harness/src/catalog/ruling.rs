//! An open point of a text, with its fair answers.

use std::collections::BTreeMap;

use serde::Deserialize;
use somacheck_judge::{ClauseId, RulingId, Status};

use super::source::Source;

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Ruling {
    pub(crate) id: RulingId,
    /// The ruling under which cases and the observer know it, if it is one question of several.
    part_of: Option<RulingId>,
    pub(crate) question: String,
    pub(crate) clauses: Vec<ClauseId>,
    /// Why the reference gives the first answer.
    pub(crate) why: String,
    /// Whether the text names all the choices, so that any other is a fault.
    #[serde(default)]
    pub(crate) closed: bool,
    /// Whether it is closed, and each answer has no other form than the model's.
    #[serde(default)]
    pub(crate) exact: bool,
    /// How a run may stop under an answer that lets it exhaust the implementation.
    #[serde(default)]
    may_stop_with: Vec<Stop>,
    /// The reference's comes first.
    #[serde(default)]
    pub(crate) answers: Vec<Answer>,
    /// Programs whose outcomes tell the answers apart.
    #[serde(default)]
    pub(crate) probes: Vec<Probe>,
    /// For each name that an implementation may spell in its own way, a program that prints it.
    #[serde(default)]
    pub(crate) spellings: BTreeMap<String, String>,
    /// With `alternatives`, the form of `answers` in which they have no ids.
    answer: Option<String>,
    #[serde(default)]
    alternatives: Vec<String>,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Answer {
    pub(crate) id: String,
    pub(crate) text: String,
    /// The lines that give it.
    #[serde(default)]
    pub(crate) source: Vec<Source>,
    /// What it rests on, if no lines give it.
    pub(crate) basis: Option<Basis>,
    /// Whether a run that it affects may end in more than one way, as a race does.
    #[serde(default)]
    pub(crate) varies: bool,
    /// Whether it is named only if no other answer fits, since it can look just like one.
    #[serde(default)]
    pub(crate) fallback: bool,
}

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Basis {
    /// The text allows it by saying nothing.
    Silence,
    /// A published implementation's own tests rely on it.
    Practice,
}

/// Its status and output are compared.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Probe {
    pub(crate) program: String,
    #[serde(default)]
    pub(crate) stdin: String,
    /// Its modules, by their path.
    #[serde(default)]
    pub(crate) files: BTreeMap<String, String>,
    /// Whether the final AL is compared too.
    #[serde(default)]
    pub(crate) al: bool,
}

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Stop {
    Fatal,
    Crash,
    Limit,
}

impl Ruling {
    /// The id under which a run touches it.
    pub(crate) fn touched_as(&self) -> &RulingId {
        self.part_of.as_ref().unwrap_or(&self.id)
    }

    pub(crate) fn answer(&self, id: &str) -> Option<&Answer> {
        self.answers.iter().find(|answer| answer.id == id)
    }

    pub(crate) fn fair_stops(&self) -> impl Iterator<Item = Status> {
        self.may_stop_with.iter().map(|stop| match stop {
            Stop::Fatal => Status::Fatal,
            Stop::Crash => Status::Crash,
            Stop::Limit => Status::Limit,
        })
    }

    /// Numbers the answers that have no ids.
    pub(super) fn number_answers(&mut self) {
        let texts = self.answer.take().into_iter().chain(self.alternatives.drain(..));
        self.answers.extend(texts.zip(1..).map(|(text, number)| Answer {
            id: format!("answer-{number}"),
            text,
            source: Vec::new(),
            basis: None,
            varies: false,
            fallback: false,
        }));
    }
}
