//! Cases back into the text of a case file.

use somacheck_judge::{Ending, Stdout};
use toml::Value as Toml;

use super::{
    definition::Case,
    file::{CaseEntry, CaseFile},
    notation,
};
use crate::{protocol::WireState, text::strings};

/// The text of a file that holds `cases`, which share a language.
pub(crate) fn to_toml(cases: &[Case]) -> String {
    let file = CaseFile {
        language: cases.first().map(|case| case.language().name().to_owned()),
        case: cases.iter().map(CaseEntry::of).collect(),
    };
    toml::to_string(&file).expect("a case file holds only what TOML can")
}

impl CaseEntry {
    fn of(case: &Case) -> Self {
        let expectation = &case.expectation;
        let (stdout, stdout_starts_with) = match expectation.stdout.clone() {
            Some(Stdout::Exactly(text)) => (Some(text), None),
            Some(Stdout::StartsWith(text)) => (None, Some(text)),
            None => (None, None),
        };
        let is_bare = expectation.stdout.is_none() && !expectation.concerns_state();
        let graph = expectation.graph.as_deref().map(WireState::new);
        Self {
            name: case.name.clone(),
            note: case.note.clone(),
            clauses: strings(&case.clauses),
            rulings: strings(&case.rulings),
            tolerates: strings(&case.tolerates),
            features: strings(&case.features),
            quoted: case.quoted,
            program: case.program.source.clone(),
            bytes: case.program.raw.is_some(),
            stdin: Some(case.program.stdin.clone()).filter(|text| !text.is_empty()),
            fatal: match expectation.ending {
                Ending::Fatal => Some(Toml::Boolean(true)),
                Ending::Either => Some("either".into()),
                Ending::Halt if is_bare => Some(Toml::Boolean(false)),
                Ending::Halt | Ending::Endless => None,
            },
            error: expectation.error_kind.clone(),
            endless: expectation.ending == Ending::Endless,
            stdout,
            stdout_starts_with,
            al: expectation.al.as_ref().map(|al| al.iter().map(notation::to_toml).collect()),
            same_cell: expectation.same_cell.clone(),
            distinct_cells: expectation.distinct_cells.clone(),
            graph: graph.and_then(|graph| serde_json::to_string(&graph).ok()),
            store: expectation
                .store
                .iter()
                .map(|(path, p)| (path.clone(), notation::to_toml(p)))
                .collect(),
            files: case.program.files.clone(),
        }
    }
}
