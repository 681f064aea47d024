//! Program generators and reducers for SOMA and SOF. They do no I/O.
//!
//! [`generate()`] turns any bytes into a program. The bytes may come from [`seeded_bytes`] or from a
//! coverage-guided fuzzer. [`mutate()`] makes new programs from old, and [`pack()`] puts several into
//! one. [`reduce()`] makes a program smaller while a predicate holds for it.
//!
//! ```
//! use somacheck_generator::{generate, reduce, seeded_bytes, token_count};
//! use somacheck_judge::{Language, Program};
//!
//! let prints = |program: &Program| program.source.contains(">print");
//! let mut programs = (0..).map(|index| generate(Language::Soma1_1, &[], &seeded_bytes(1, index)));
//! let program = programs.find(prints).unwrap();
//!
//! let reduced = reduce(&program, prints);
//! assert_eq!(reduced.source, ">print");
//! assert_eq!(token_count(&reduced), 1);
//! ```

mod backend;
mod choices;
mod generate;
mod interest;
mod language;
mod pack;
mod reduce;
mod reducer;
mod sof;
mod soma;
mod token;

pub use generate::{generate, mutate, seeded_bytes};
pub use interest::Interest;
pub use pack::{pack, parts, seal, unpack};
pub use reduce::{reduce, shapes, token_count};
