//! The two editions of SOMA.

mod dialect;
mod model;

use std::sync::{Arc, OnceLock};

use somacheck_interpreter::{
    Host, Job, Run,
    soma::{self, Edition},
};

use super::Language;
use crate::{
    catalog::Catalog,
    implementation::{Request, probe::Dialect},
    outcome::Outcome,
};

pub(super) struct Soma {
    name: &'static str,
    edition: Edition,
    section_prefixes: &'static [&'static str],
    fingerprints: &'static [&'static str],
    dialect: &'static Dialect,
    catalog: OnceLock<Arc<Catalog>>,
}

pub(super) static SOMA_1_0: Soma = Soma {
    name: "soma-1.0",
    edition: Edition::V1_0,
    section_prefixes: &[],
    fingerprints: &[
        "\"1\" >print",
        "True { 1 >print } { 2 >print } >Choose",
        "{ 1 } >Chain >print",
        "1 !_x _x >print",
    ],
    dialect: &dialect::SOMA_1_0,
    catalog: OnceLock::new(),
};

pub(super) static SOMA_1_1: Soma = Soma {
    name: "soma-1.1",
    edition: Edition::V1_1,
    section_prefixes: &["errors-", "lexer-", "machine-"],
    fingerprints: &[
        "(\\31\\) >print",
        "True 1 2 >choose >print",
        "{ 1 } >chain >print",
        "1 >print ) a comment",
    ],
    dialect: &dialect::SOMA_1_1,
    catalog: OnceLock::new(),
};

impl Language for Soma {
    fn name(&self) -> &'static str {
        self.name
    }

    fn extension(&self) -> &'static str {
        "soma"
    }

    fn run(&self, job: &Job<'_>, host: &mut dyn Host) -> Run {
        soma::run(self.edition, job, host)
    }

    fn run_model(&self, request: &Request<'_>) -> Option<Outcome> {
        Some(model::run(self.edition, request))
    }

    fn types(&self) -> &'static [&'static str] {
        &["Nil", "Void", "Block", "Thing", "CellRef"]
    }

    fn error_kinds(&self) -> &'static [&'static str] {
        &[
            "syntax",
            "underflow",
            "type",
            "void-write",
            "undefined-path",
            "not-executable",
            "divide-by-zero",
            "other",
        ]
    }

    fn section_prefixes(&self) -> &'static [&'static str] {
        self.section_prefixes
    }

    fn smoke_test(&self) -> &'static str {
        "1 >print"
    }

    fn fingerprints(&self) -> &'static [&'static str] {
        self.fingerprints
    }

    fn dialect(&self) -> &'static Dialect {
        self.dialect
    }

    fn catalog_slot(&self) -> &OnceLock<Arc<Catalog>> {
        &self.catalog
    }
}
