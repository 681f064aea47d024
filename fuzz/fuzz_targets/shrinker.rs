//! Shrinking any text ends, and keeps what it was told to keep.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    somacheck::oracles::shrinker(bytes).unwrap_or_else(|fault| panic!("{fault}"));
});
