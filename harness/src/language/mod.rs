//! The seam behind which all that is particular to a language stands.

mod sof;
mod soma;

use std::sync::{Arc, OnceLock};

use somacheck_interpreter::{Host, Job, Run};

use crate::{
    catalog::Catalog,
    error::{Error, Result},
    fuzz::Fuzzable,
    implementation::{Request, probe::Dialect},
    outcome::Outcome,
    text::{did_you_mean, quoted},
};

/// Every language, in the order in which suites run. The first is the default of `run`.
pub(crate) static ALL: &[&dyn Language] = &[&soma::SOMA_1_0, &soma::SOMA_1_1, &sof::SOF];

/// A language, or one edition of one.
pub(crate) trait Language: Sync {
    /// The name in `--lang`, in case files and in the protocol, and of the suite's folder.
    fn name(&self) -> &'static str;

    /// The extension of its source files.
    fn extension(&self) -> &'static str;

    /// Runs the reference.
    fn run(&self, job: &Job<'_>, host: &mut dyn Host) -> Run;

    /// Runs the second oracle, if the language has one.
    fn run_model(&self, _request: &Request<'_>) -> Option<Outcome> {
        None
    }

    /// The types that a case may expect by name alone.
    fn types(&self) -> &'static [&'static str];

    /// The kinds of fatal error.
    fn error_kinds(&self) -> &'static [&'static str];

    /// What may stand before a bare section number, where there are several texts.
    fn section_prefixes(&self) -> &'static [&'static str] {
        &[]
    }

    /// Small programs with which an implementation is recognised and an adapter is checked.
    fn samples(&self) -> &'static Samples;

    /// The code with which a plain command's state is observed.
    fn dialect(&self) -> &'static Dialect;

    /// Its generator, shrinker and self-checks.
    fn fuzzable(&self) -> &dyn Fuzzable;

    /// Where [`Language::catalog`] keeps its result.
    fn catalog_slot(&self) -> &OnceLock<Arc<Catalog>>;

    /// The embedded clauses and rulings, parsed on first use.
    fn catalog(&self) -> &Arc<Catalog> {
        self.catalog_slot().get_or_init(|| match Catalog::embedded(self.name()) {
            Ok(catalog) => Arc::new(catalog),
            Err(error) => unreachable!("the tests load every embedded catalog: {error}"),
        })
    }
}

/// Small programs that use required behaviour only.
pub(crate) struct Samples {
    /// Prints 1.
    pub(crate) smoke_test: &'static str,
    /// Each prints 1 and halts in this language, and in no other.
    pub(crate) fingerprints: &'static [&'static str],
    /// Gives the top-level name `a` the value 1.
    pub(crate) writes_a: &'static str,
    /// Prints `é東😀` and a line end.
    pub(crate) prints_unicode: &'static str,
    /// Never ends, and prints nothing.
    pub(crate) spins: &'static str,
    /// Never ends, and prints all the time.
    pub(crate) floods: &'static str,
}

pub(crate) fn named(name: &str) -> Result<&'static dyn Language> {
    ALL.iter().copied().find(|language| language.name() == name).ok_or_else(|| {
        let all = format!("the languages are {}", names().collect::<Vec<_>>().join(", "));
        Error::new(format!("unknown language {}", quoted(name))).help(did_you_mean(
            name,
            names(),
            &all,
        ))
    })
}

pub(crate) fn names() -> impl Iterator<Item = &'static str> {
    ALL.iter().map(|language| language.name())
}

/// `chosen` alone, or else every language.
pub(crate) fn chosen_or_all(chosen: Option<&'static dyn Language>) -> Vec<&'static dyn Language> {
    chosen.map_or_else(|| ALL.to_vec(), |language| vec![language])
}
