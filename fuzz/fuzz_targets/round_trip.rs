//! Printing a parsed program gives text that parses to the same program.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    somacheck::oracles::round_trip(bytes).unwrap_or_else(|fault| panic!("{fault}"));
});
