//! No text makes a parser or a reference panic or hang.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    somacheck::oracles::raw_bytes(bytes).unwrap_or_else(|fault| panic!("{fault}"));
});
