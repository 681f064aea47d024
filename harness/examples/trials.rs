//! The suites as the tests of a Rust implementation.
//!
//! Put this in your crate's `tests/conformance.rs`, and add to its `Cargo.toml`:
//!
//! ```toml
//! [dev-dependencies]
//! somacheck = { path = "../somacheck/harness", default-features = false }
//!
//! [[test]]
//! name = "conformance"
//! harness = false
//! ```
//!
//! The model stands in for your interpreter here.

use std::process::ExitCode;

use somacheck::{Cell, Identity, Implementation, Outcome, Request, Status, Test, Value};
use somacheck_model as my_soma;

struct MySoma;

impl Implementation for MySoma {
    fn identity(&self) -> Identity {
        Identity::new("my-soma", &["soma-1.0"])
    }

    fn run(&self, request: &Request<'_>) -> Outcome {
        let Request { source, stdin, max_steps, max_output, .. } = *request;
        let (edition, roots, readings) =
            (my_soma::Edition::V1_0, &request.roots, &Default::default());
        let run = my_soma::run(&my_soma::Request {
            edition,
            source,
            stdin,
            roots,
            max_steps,
            max_output,
            readings,
        });

        let mut outcome = Outcome::new(match run.status {
            my_soma::Status::Halt => Status::Halt,
            my_soma::Status::Fatal(_) => Status::Fatal,
            my_soma::Status::Limit => Status::Limit,
        });
        // Start with the output alone. A part that is left out is counted as unobserved.
        outcome.stdout = Some(run.stdout);
        outcome.al = Some(run.al.iter().map(convert).collect());
        outcome.store = Some(run.store.into_iter().collect());
        for cell in run.cells {
            outcome.cells.push(Cell {
                value: convert(&cell.value),
                children: cell.children.into_iter().collect(),
            });
        }
        outcome
    }
}

fn convert(value: &my_soma::Value) -> Value {
    use my_soma::Value::{Block, Bool, CellRef, Int, Nil, Str, Thing, Void};
    match value {
        Int(digits) => Value::Int(digits.clone()),
        Str(text) => Value::Str(text.clone()),
        Bool(truth) => Value::Bool(*truth),
        CellRef(index) => Value::CellRef(*index),
        Nil | Void | Block | Thing => Value::Bare(format!("{value:?}").into()),
    }
}

fn main() -> ExitCode {
    // To keep known failures green, add:
    //     .baseline("tests/known.toml").update_baseline(std::env::var_os("UPDATE").is_some())
    Test::new(MySoma).trials()
}
