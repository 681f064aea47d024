#![no_main]

use somacheck::{FuzzTarget, Reference as MySoma};
use std::sync::LazyLock;

static TARGET: LazyLock<FuzzTarget> = LazyLock::new(|| FuzzTarget::new(MySoma).unwrap());
libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    TARGET.check(bytes).unwrap_or_else(|finding| panic!("{finding}"));
});
