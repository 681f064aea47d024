//! The reference does what the model does.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    somacheck::oracles::reference_equals_model(bytes).unwrap_or_else(|fault| panic!("{fault}"));
});
