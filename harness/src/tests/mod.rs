//! Tests that span several modules and need the crate's insides.

mod fairness;
mod generated;
mod sources;
