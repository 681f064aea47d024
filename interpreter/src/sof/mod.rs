//! SOF, the language of a Stack with Objects and Functions.
//!
//! A program is parsed (`syntax`), compiled once (`code`), and run by a `machine` whose frames and
//! values live on the heap. The text has no section numbers, so clauses are named by topic.

mod builtin;
mod code;
mod equality;
mod fault;
mod heap;
mod log;
mod machine;
mod names;
mod number;
mod scopes;
mod snapshot;
mod stack;
mod syntax;
mod text;
mod value;

pub use syntax::{Program, Token, TokenKind, Word};

use crate::{Ending, Host, Job, Limits, Run};
use machine::Machine;

/// Runs a program. Its modules come from [`Host::load_module`].
pub fn run(job: &Job<'_>, host: &mut dyn Host) -> Run {
    if job.observe {
        Machine::<true>::new(job, host).run(job)
    } else {
        Machine::<false>::new(job, host).run(job)
    }
}

/// Parses a program under the default limits.
pub fn parse(source: &str) -> Result<Program, Ending> {
    syntax::parse(source, &Limits::default(), &mut log::Log::<false>::default())
        .map_err(|stop| *stop)
}
