//! SOF.

use somacheck_interpreter::sof;

use super::{
    model::Modelled,
    sof_probes,
    support::{Samples, Support, round_trip},
};

pub(super) static SOF: Support = Support {
    run: sof::run,
    check_invariants: |_, _| Ok(()),
    check_round_trip: |source| round_trip(source, sof::parse),
    parses: |source| sof::parse(source).is_ok(),
    model: Modelled::Sof,
    input_word: "input",
    loops: &["control-while", "control-dowhile"],
    section_prefixes: &[],
    word_prefixes: &[],
    // `nativecall` touches the ruling `native-functions`.
    host_words: &[],
    samples: Samples {
        smoke_test: "1 writeln",
        fingerprints: &["1 writeln", "1 x def x . writeln", "{ 1 writeln } true if"],
        writes_a: "1 a def",
        prints_two_lines: "\"1\\n2\" writeln",
        prints_unicode: "\"é東😀\" writeln",
        errors: &["writeln", "{", "{ { 1 true + } . } 0 function .", "missing ."],
        unknown_word: "nosuchword .",
        spins: "{ } { true } while",
        floods: "{ 1234567 writeln } { true } while",
    },
    dialect: &sof_probes::SOF,
    incidental: &[
        "source-identifier",
        "source-string",
        "source-boolean",
        "source-block",
        "source-decimal",
        "source-sign",
        "io-write",
        "io-writeln",
        "call-once",
        "call-twice",
        "call-block",
        "function-create",
        "function-end",
    ],
    is_derived: |_| false,
    is_building_block: |_| false,
};
