//! A plain model of SOF, the Stack with Objects and Functions language.
//!
//! A comment cites a clause of `suites/sof/clauses.toml` by its id, as in `call-function`, and an
//! open point of `rulings.toml` as "ruling `depth`".
//!
//! ```
//! use somacheck_model::{Readings, Status, sof};
//!
//! let mut readings = Readings::default();
//! readings.choose("int-division", "floors")?;
//! let outcome = sof::run(&sof::Request {
//!     source: "-7 2 /",
//!     stdin: "",
//!     files: &Default::default(),
//!     roots: &[],
//!     max_steps: 1000,
//!     max_output: 1000,
//!     readings: &readings,
//! });
//! assert_eq!(outcome.status, Status::Halt);
//! assert_eq!(outcome.al, [sof::Value::Int("-4".into())]);
//! # Ok::<(), somacheck_model::UnknownAnswer>(())
//! ```

mod answers;
mod calls;
mod choices;
mod control;
mod datum;
mod decimal;
mod equality;
mod format;
mod integer;
mod io;
mod lexer;
mod library;
mod literals;
mod machine;
mod modules;
mod objects;
mod operators;
mod outcome;
mod prelude;
mod random;
mod scopes;
mod stack;
mod stop;
mod syntax;
mod text;

use std::collections::BTreeMap;

pub(crate) use choices::Choices;
pub use outcome::{Outcome, Value};

use crate::Readings;
use crate::features::ABSENT;
use answers::{FEATURES, RULINGS};
use machine::Machine;

/// A program, and the conditions to run it under.
#[derive(Clone, Copy, Debug)]
pub struct Request<'a> {
    /// The main program's text.
    pub source: &'a str,
    /// What `input` and `inputln` read.
    pub stdin: &'a str,
    /// The modules' texts, by their paths from the main program's folder, such as `lib/answer.sof`.
    pub files: &'a BTreeMap<String, String>,
    /// The global names to report.
    pub roots: &'a [String],
    /// The step budget. A step on large data counts as several, so this bounds memory too.
    pub max_steps: u64,
    /// The most bytes that the program may print.
    pub max_output: usize,
    /// The answers to the points that the text leaves open.
    pub readings: &'a Readings,
}

/// Runs a program on a fresh machine.
pub fn run(request: &Request) -> Outcome {
    let mut machine = Machine::new(request);
    let result = machine.run();
    outcome::observe(machine, result)
}

/// Every ruling, with its first answer: the reference's, and the default.
pub fn defaults() -> Vec<(&'static str, &'static str)> {
    RULINGS.iter().map(|ruling| (ruling.id, ruling.first)).collect()
}

/// Every `(ruling, answer)` that differs from the reference's.
///
/// Each optional feature is listed too, with the answer `absent`.
pub fn alternatives() -> Vec<(&'static str, &'static str)> {
    let others = RULINGS.iter().flat_map(|it| it.others.iter().map(|&(name, _)| (it.id, name)));
    others.chain(FEATURES.iter().map(|&(id, _)| (id, ABSENT))).collect()
}

/// The optional features that are present under these readings.
pub fn features(readings: &Readings) -> Vec<&'static str> {
    let present = FEATURES.iter().filter(|&&(_, absence)| !readings.sof().has(absence));
    present.map(|&(id, _)| id).collect()
}
