//! The two editions of SOMA.

mod dialect;
#[cfg(test)]
mod fairness;
mod fuzzable;
mod generate;
mod model;
mod shrink;

use std::sync::{Arc, OnceLock};

use somacheck_interpreter::{
    Host, Job, Run,
    soma::{self, Edition},
};
use somacheck_model::Readings;

use super::{Language, Samples};
use crate::{
    catalog::Catalog,
    fuzz::Fuzzable,
    implementation::{Request, probe::Dialect},
    outcome::Outcome,
};

pub(super) struct Soma {
    name: &'static str,
    edition: Edition,
    section_prefixes: &'static [&'static str],
    samples: &'static Samples,
    dialect: &'static Dialect,
    catalog: OnceLock<Arc<Catalog>>,
}

pub(super) static SOMA_1_0: Soma = Soma {
    name: "soma-1.0",
    edition: Edition::V1_0,
    section_prefixes: &[],
    samples: &Samples {
        smoke_test: "1 >print",
        fingerprints: &[
            "\"1\" >print",
            "True { 1 >print } { 2 >print } >Choose",
            "{ 1 } >Chain >print",
            "1 !_x _x >print",
        ],
        writes_a: "1 !a",
        prints_unicode: "\"é東😀\" >print",
        spins: "{ f } !f f >Chain",
        floods: "{ 1234567 >print f } !f f >Chain",
    },
    dialect: &dialect::SOMA_1_0,
    catalog: OnceLock::new(),
};

pub(super) static SOMA_1_1: Soma = Soma {
    name: "soma-1.1",
    edition: Edition::V1_1,
    section_prefixes: &["errors-", "lexer-", "machine-"],
    samples: &Samples {
        smoke_test: "1 >print",
        fingerprints: &[
            "(\\31\\) >print",
            "True 1 2 >choose >print",
            "{ 1 } >chain >print",
            "1 >print ) a comment",
        ],
        writes_a: "1 !a",
        prints_unicode: "(é東😀) >print",
        spins: "{ f } !f f >chain",
        floods: "{ 1234567 >print f } !f f >chain",
    },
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
        Some(model::run(self.edition, &Readings::default(), request))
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

    fn samples(&self) -> &'static Samples {
        self.samples
    }

    fn dialect(&self) -> &'static Dialect {
        self.dialect
    }

    fn fuzzable(&self) -> &dyn Fuzzable {
        self
    }

    fn catalog_slot(&self) -> &OnceLock<Arc<Catalog>> {
        &self.catalog
    }
}
