//! A plain model of SOMA 1.0, SOMA 1.1 and SOF: the second oracle of somacheck.
//!
//! The model takes one small step at a time over an explicit configuration, and each rule cites its
//! clause. It shares no code with the reference interpreter, so a disagreement between the two
//! points at a fault in one of them. Where the texts leave a point open it asks its [`Readings`],
//! so it can also stand in for an implementation that is different but fair.
//!
//! [`run`] runs SOMA, and [`sof::run`] runs SOF. One [`Readings`] serves both.
//!
//! ```
//! use somacheck_model::{Edition, Readings, Request, Status, Value, run};
//!
//! let mut readings = Readings::default();
//! readings.choose("int-division", "truncates")?;
//! let outcome = run(&Request {
//!     edition: Edition::V1_0,
//!     source: "-7 2 >/",
//!     stdin: "",
//!     roots: &[],
//!     max_steps: 1000,
//!     max_output: 1000,
//!     readings: &readings,
//! });
//! assert_eq!(outcome.status, Status::Halt);
//! assert_eq!(outcome.al, [Value::Int("-3".into())]);
//! # Ok::<(), somacheck_model::UnknownAnswer>(())
//! ```

mod answers;
mod arithmetic;
mod cells;
mod choices;
mod comparison;
mod datum;
mod equality;
mod failure;
mod features;
mod machine;
mod outcome;
mod readings;
pub mod sof;
mod stack;
mod stop;
mod strings;
mod syntax;
mod text;
mod threads;
mod v1_0;
mod v1_1;

pub use outcome::{Cell, Outcome, Status, Value};
pub use readings::{Readings, UnknownAnswer};

use machine::Machine;

/// An edition of SOMA.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Edition {
    /// SOMA 1.0, with its errata and addendum.
    V1_0,
    /// SOMA 1.1, with its library.
    V1_1,
}

/// A program, and the conditions to run it under.
#[derive(Clone, Copy, Debug)]
pub struct Request<'a> {
    /// The edition that the program is written in.
    pub edition: Edition,
    /// The program's text.
    pub source: &'a str,
    /// What `>readLine` reads.
    pub stdin: &'a str,
    /// The top-level Store names to report.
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
    let readings = request.readings.of(request.edition);
    let program = match request.edition {
        Edition::V1_0 => v1_0::parse(request.source, readings),
        Edition::V1_1 => v1_1::parse(request.source, readings),
    };
    let mut machine = Machine::new(request, &program);
    match request.edition {
        Edition::V1_0 => v1_0::predefine(&mut machine),
        Edition::V1_1 => v1_1::predefine(&mut machine),
    }
    let status = threads::run_all(&mut machine);
    outcome::observe(machine, status)
}
