//! Probe code for the two editions. See [`Dialect`] for what each piece must do.

use super::dialect::{Absence, Dialect};

pub(super) static SOMA_1_0: Dialect = Dialect {
    print: ">print",
    drop: ">drop",
    read: "{path}",
    samples: &[
        ("Int", "7"),
        ("Str", "\"x y\""),
        ("True", "True"),
        ("False", "False"),
        ("Nil", "Nil"),
        ("Void", "Void"),
        ("Block", "{ }"),
        ("CellRef", "1 !somacheck somacheck."),
        ("Thing", ">list"),
    ],
    // Arithmetic on anything else is fatal (§9.2), and so is comparing an Int with a Str (§9.3).
    int_readers: &[">dup >print 0 >+ >drop", ">print"],
    str_readers: &[">dup >print \"\" >== >drop", ">print"],
    kind_readers: &[">type >print", ">dup >type >print >print", ">print"],
    matchers: &[],
    absence: Absence::Reads { codes: &["{path}.", "{path}"], kind: "Void" },
    refers_to: Some(">id {path}. >id >== { 1 } { 0 } >Choose >print"),
    same_cell: Some("0 !{first}.{mark} 1 !{second}.{mark} {first}.{mark} >print"),
    setup: "1 !somacheck.a 1 !somacheck.b",
    separator: ".",
    reference_to: "{path}.",
    learnt_rulings: &["print-form", "type-names", "id-values", "int-width", "fatal-al"],
    // Nothing required makes the main thread wait for another (§11.7).
    store_spoiled_by: &["11.2"],
    all_spoiled_by: &["thread-schedule"],
    redefines: |_| false,
};

pub(super) static SOMA_1_1: Dialect = Dialect {
    print: ">print",
    drop: ">drop",
    read: "{path}",
    samples: &[
        ("Int", "7"),
        ("Str", "(x y)"),
        ("True", "True"),
        ("False", "False"),
        ("Nil", "Nil"),
        ("Void", "Void"),
        ("Block", "{ }"),
        // A predefined word is a Block too, and may be spelt otherwise.
        ("Block", "print"),
        ("CellRef", "1 !somacheck somacheck."),
    ],
    int_readers: &[">dup >print 0 >+ >drop", ">print"],
    str_readers: &[">dup >print () >concat >drop", ">print"],
    kind_readers: &[">isNil >print", ">isVoid >print", ">debug.type >print", ">print"],
    matchers: &[],
    absence: Absence::Fatal("{path} >drop"),
    refers_to: Some("!{mark} 0 !{path}.{mark} 1 !{mark}.{mark} {path}.{mark} >print"),
    same_cell: Some("0 !{first}.{mark} 1 !{second}.{mark} {first}.{mark} >print"),
    setup: "1 !somacheck.a 1 !somacheck.b",
    separator: ".",
    reference_to: "{path}.",
    learnt_rulings: &["print-form", "debug-values", "int-width", "fatal-al"],
    store_spoiled_by: &[],
    all_spoiled_by: &[],
    redefines: redefines_a_probe_word,
};

/// In SOMA 1.1 a word is an ordinary Cell, which a program may overwrite. And `!!x` writes a Cell
/// whose name would not read it.
fn redefines_a_probe_word(source: &str) -> bool {
    const WORDS: &[&str] = &["print", "dup", "drop", "+", "concat", "isNil", "isVoid", "debug"];
    let tokens = source.split(|c: char| c.is_whitespace() || "{}()".contains(c));
    tokens
        .filter_map(|token| token.strip_prefix('!').or(token.strip_suffix('.')))
        .filter_map(|path| path.split('.').next())
        .any(|root| WORDS.contains(&root) || (root.len() > 1 && root.starts_with(['!', '>'])))
}
