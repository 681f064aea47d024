//! Tests that need the crate's insides.
