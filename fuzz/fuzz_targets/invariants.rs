//! The rules for Void and Nil hold after every step.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    somacheck::oracles::invariants(bytes).unwrap_or_else(|fault| panic!("{fault}"));
});
