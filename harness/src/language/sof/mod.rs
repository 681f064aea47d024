//! SOF.

mod dialect;
mod fuzzable;
mod generate;
mod shrink;

use std::sync::{Arc, OnceLock};

use somacheck_interpreter::{Host, Job, Run, sof};

use super::{Language, Samples};
use crate::{catalog::Catalog, fuzz::Fuzzable, implementation::probe::Dialect};

pub(super) struct Sof {
    catalog: OnceLock<Arc<Catalog>>,
}

pub(super) static SOF: Sof = Sof { catalog: OnceLock::new() };

impl Language for Sof {
    fn name(&self) -> &'static str {
        "sof"
    }

    fn extension(&self) -> &'static str {
        "sof"
    }

    fn run(&self, job: &Job<'_>, host: &mut dyn Host) -> Run {
        sof::run(job, host)
    }

    fn types(&self) -> &'static [&'static str] {
        &["Block", "Function", "Constructor", "Object", "List"]
    }

    fn error_kinds(&self) -> &'static [&'static str] {
        &["syntax", "type", "name", "arithmetic", "stack-access", "native", "other"]
    }

    fn samples(&self) -> &'static Samples {
        &Samples {
            smoke_test: "1 writeln",
            fingerprints: &["1 writeln", "1 x def x . writeln", "{ 1 writeln } true if"],
            writes_a: "1 a def",
            prints_unicode: "\"é東😀\" writeln",
            spins: "{ } { true } while",
            floods: "{ 1234567 writeln } { true } while",
        }
    }

    fn dialect(&self) -> &'static Dialect {
        &dialect::SOF
    }

    fn fuzzable(&self) -> &dyn Fuzzable {
        self
    }

    fn catalog_slot(&self) -> &OnceLock<Arc<Catalog>> {
        &self.catalog
    }
}
