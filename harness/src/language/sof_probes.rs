//! Probe code for SOF. See [`Dialect`] for what each piece must do.
//!
//! A value under test never stands as the lower operand of an operator, where an Identifier would
//! be updated in place. Nothing that is required tells a Function or a Constructor without running
//! it, so those stay unobserved.

use somacheck_interpreter::sof::TokenKind;
use somacheck_judge::Pattern;

use super::dialect::{Absence, Dialect, Matcher};

/// Takes a Number, and leaves whether it is a Decimal: then half of 1 is above 0.
macro_rules! is_decimal {
    () => {
        "0 swap * 1 + 2 / 0 >"
    };
}

/// Takes a Boolean, and prints 1 or 0.
const PRINT_TRUTH: &str = "{ 1 } swap { 0 } ifelse writeln";

pub(super) static SOF: Dialect = Dialect {
    print: "writeln",
    drop: "pop",
    read: "{path} .",
    samples: &[("Int", "7"), ("Str", "\"x y\""), ("True", "true"), ("False", "false")],
    int_readers: &[
        concat!("dup writeln ", is_decimal!(), " { somacheck_undefined . } swap if"),
        "dup writeln 0 swap + pop",
        "writeln",
    ],
    str_readers: &["dup writeln fmt'0 : pop", "writeln"],
    kind_readers: &["writeln"],
    matchers: &[
        Matcher {
            code: boolean,
            sample: || Pattern::Bool(true),
            hit: "true",
            misses: &["false", "7", "\"true\""],
        },
        Matcher {
            code: decimal,
            sample: || Pattern::Decimal(2.0),
            hit: "2.0",
            misses: &["2.5", "2"],
        },
        Matcher {
            code: identifier,
            sample: || Pattern::Identifier("a".into()),
            hit: "a",
            misses: &["b", "\"a\""],
        },
        Matcher {
            code: block,
            sample: || Pattern::Type("Block".into()),
            hit: "{ 1 }",
            misses: &["7", "{ } 0 function"],
        },
        Matcher {
            code: object,
            sample: || Pattern::Type("Object".into()),
            hit: "{ } 0 constructor .",
            misses: &["7"],
        },
        Matcher {
            code: list,
            sample: || {
                let [one, two] = ["1", "2"].map(|digits| Pattern::Int(digits.into()));
                Pattern::List(vec![one, Pattern::List(vec![two])])
            },
            hit: "[ 1 [ 2 ] ]",
            misses: &["[ 1 [ 3 ] ]", "[ 1 2 ]", "[ [ 2 ] 1 ]"],
        },
    ],
    absence: Absence::Fatal("{path} . pop"),
    refers_to: None,
    same_cell: None,
    setup: "1 somacheck_a def",
    separator: "_",
    reference_to: "",
    learnt_rulings: &["print-form", "int-width", "decimal-precision", "fatal-al"],
    store_spoiled_by: &[],
    all_spoiled_by: &[],
    redefines: redefines_a_probe_function,
};

fn boolean(wanted: &Pattern) -> Option<String> {
    let Pattern::Bool(truth) = wanted else { return None };
    Some(format!("dup writeln {{ {truth} }} swap {{ {} }} ifelse {PRINT_TRUTH}", !truth))
}

fn decimal(wanted: &Pattern) -> Option<String> {
    let Pattern::Decimal(number) = wanted else { return None };
    let literal = number.is_finite().then_some(TokenKind::Decimal(*number))?;
    Some(format!("dup writeln dup {literal} swap = swap {} and {PRINT_TRUTH}", is_decimal!()))
}

/// Binds the value in a scope of its own, and looks at the name that it should be.
fn identifier(wanted: &Pattern) -> Option<String> {
    let Pattern::Identifier(name) = wanted else { return None };
    Some(format!("dup writeln {{ 0 {name} def 1 swap def {name} . writeln }} 1 function ."))
}

fn block(wanted: &Pattern) -> Option<String> {
    is_type(wanted, "Block").then(|| "0 function pop 1 writeln".to_owned())
}

fn object(wanted: &Pattern) -> Option<String> {
    is_type(wanted, "Object").then(|| "{ } 0 function {mark} def {mark} ; pop 1 writeln".to_owned())
}

/// Nothing that is required reaches into a List, so its text is held against that of a literal.
fn list(wanted: &Pattern) -> Option<String> {
    let literal = literal(wanted).filter(|_| matches!(wanted, Pattern::List(_)))?;
    Some(format!("dup writeln convert:string : {literal} convert:string : = {PRINT_TRUTH}"))
}

/// The code for a value whose text depends on nothing but the value.
fn literal(value: &Pattern) -> Option<String> {
    match value {
        Pattern::Int(text) | Pattern::Identifier(text) => Some(text.clone()),
        Pattern::Bool(truth) => Some(truth.to_string()),
        Pattern::Str(text) if !text.contains(['"', '\\']) => Some(format!("\"{text}\"")),
        Pattern::List(elements) => {
            let elements: Option<Vec<_>> = elements.iter().map(literal).collect();
            Some(format!("[ {} ]", elements?.join(" ")))
        }
        _ => None,
    }
}

fn is_type(wanted: &Pattern, name: &str) -> bool {
    matches!(wanted, Pattern::Type(type_name) if type_name == name)
}

/// A built-in function is an ordinary binding, which any use but a plain call may overwrite.
fn redefines_a_probe_function(source: &str) -> bool {
    ["fmt'0", "convert:string"].iter().any(|name| {
        source.split(name).skip(1).any(|after| !after.trim_start().starts_with([':', '.']))
    })
}
