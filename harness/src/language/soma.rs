//! The two editions of SOMA.

use somacheck_interpreter::soma::{
    self,
    Edition::{V1_0, V1_1},
};

use super::{
    model::Modelled,
    soma_probes,
    support::{Samples, Support, round_trip},
};

pub(super) static SOMA_1_0: Support = Support {
    run: |job, host| soma::run(V1_0, job, host),
    check_invariants: |job, host| soma::check_invariants(V1_0, job, host),
    check_round_trip: |source| round_trip(source, |text| soma::parse(V1_0, text)),
    parses: |source| soma::parse(V1_0, source).is_ok(),
    model: Modelled::Soma(somacheck_model::Edition::V1_0),
    input_word: "readLine",
    loops: &["10.5", "errata-6"],
    section_prefixes: &[],
    word_prefixes: &[],
    // An unknown built-in touches the ruling `exec-path`.
    host_words: &[],
    samples: Samples {
        smoke_test: "1 >print",
        fingerprints: &[
            "\"1\" >print",
            "True { 1 >print } { 2 >print } >Choose",
            "{ 1 } >Chain >print",
            "1 !_x _x >print",
        ],
        writes_a: "1 !a",
        prints_two_lines: "\"1\\n2\" >print",
        prints_unicode: "\"é東😀\" >print",
        errors: &[">print", "{", "{ { 1 Nil >+ } >Chain } >Chain", "Void !a"],
        unknown_word: ">nosuchword",
        spins: "{ f } !f f >Chain",
        floods: "{ 1234567 >print f } !f f >Chain",
    },
    dialect: &soma_probes::SOMA_1_0,
    incidental: &INCIDENTAL,
    is_derived,
    is_building_block,
};

pub(super) static SOMA_1_1: Support = Support {
    run: |job, host| soma::run(V1_1, job, host),
    check_invariants: |job, host| soma::check_invariants(V1_1, job, host),
    check_round_trip: |source| round_trip(source, |text| soma::parse(V1_1, text)),
    parses: |source| soma::parse(V1_1, source).is_ok(),
    model: Modelled::Soma(somacheck_model::Edition::V1_1),
    input_word: "readLine",
    loops: &["words-chain", "stdlib-while", "stdlib-do"],
    section_prefixes: &["errors-", "lexer-", "machine-"],
    word_prefixes: &["words-", "stdlib-", "containers-"],
    host_words: &["use"],
    samples: Samples {
        smoke_test: "1 >print",
        fingerprints: &[
            "(\\31\\) >print",
            "True 1 2 >choose >print",
            "{ 1 } >chain >print",
            "1 >print ) a comment",
        ],
        writes_a: "1 !a",
        prints_two_lines: "(1\\A\\2) >print",
        prints_unicode: "(é東😀) >print",
        errors: &[">print", "{", ">{ >{ 1 Nil >+ } }", "missing"],
        unknown_word: "nosuchword",
        spins: "{ f } !f f >chain",
        floods: "{ 1234567 >print f } !f f >chain",
    },
    dialect: &soma_probes::SOMA_1_1,
    incidental: &INCIDENTAL,
    is_derived,
    is_building_block,
};

#[rustfmt::skip]
const INCIDENTAL: [&str; 25] = [
    "3.2", "5.5", "6.2", "6.4", "14.2", "15.7", "15.9", "16.6", "16.9", "16.11", "16.14", "errata-1",
    "errata-2", "errata-3", "errors-2", "errors-2.1.4", "errors-5.1-W1", "errors-5.2-R1", "lexer-2.3",
    "lexer-2.6", "lexer-2.7.1", "lexer-2.7.2", "lexer-2.9", "machine-5.4", "words-value",
];

/// The core words of SOMA 1.1 that its documents define in SOMA.
const DERIVED: [&str; 6] =
    ["words-dup", "words-drop", "words-swap", "words-over", "words-equal", "words-greater"];

/// Prefixes of the clauses and shapes that SOMA 1.1's library is documented to use.
#[rustfmt::skip]
const BUILDING_BLOCKS: [&str; 27] = [
    "errors-3", "errors-4", "errors-5.1-W1", "errors-5.2-R1", "errors-5.2-R3", "errors-5.3", "machine-",
    "lexer-2.6", "lexer-2.7.1", "lexer-2.7.2", "lexer-2.9", "lexer-3.2.7", "words-add", "words-subtract",
    "words-less", "words-ch", "words-block", "words-is", "words-value", "stdlib-not", "stdlib-or",
    "stdlib-rot", "stdlib-execute", "containers-list.cons", "child", "Nil", "Void",
];

fn is_derived(clause: &str) -> bool {
    DERIVED.contains(&clause) || clause.starts_with("stdlib-") || clause.starts_with("containers-")
}

fn is_building_block(id: &str) -> bool {
    DERIVED.contains(&id) || BUILDING_BLOCKS.iter().any(|start| id.starts_with(start))
}
