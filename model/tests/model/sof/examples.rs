//! Small programs whose results follow from the text, or from an answer's sentence.

use somacheck_model::{Readings, sof};

use super::{disguised, outcome, summary};
use crate::{readings, with};

/// Programs, and the summaries that every answer gives them.
const REQUIRED: &[(&str, &str)] = &[
    ("3 12 + writeln 378 9 / writeln 4 5 swap", "15\n42\n4 5"),
    ("0xfF -0b11 +0o17 0d9 0h10 True # a\n #* b *# x:y'_1", "'x:y'_1 true 16 9 15 -3 255"),
    (r#""a\"b # c" dup write"#, "a\"b # c(a\"b # c)"),
    ("7 2 % 1 4 << 32 2 >> 1.5 2 * 3 = 0.5 0.25 > 0 not 0.0 1 or", "true true true true 8 16 1"),
    ("3 x def x 4 + x .", "7"),
    ("{ 1 } 4 1000 < { 2 } ifelse { 3 } false if", "1"),
    ("0 i def { i 1 + } { i . 3 < } while i . { 9 } { false } dowhile", "9 3"),
    ("switch:: { 1 write } { true } { 2 write } { false } { 3 write } switch", "1"),
    ("{ 3 + return } 1 function add globaldef 1 add :", "4"),
    ("9 { 1 2 } 0 function . { 5 return:0 return:nothing } 0 function .", "9"),
    ("{ x . return } 0 function f def { 5 x def f : return } 0 function .", "5"),
    ("{ - return } 2 function f def | 3 f : g def 10 g :", "7"),
    ("[ 1 [ ] \"a\" ]", "[1 [] (a)]"),
    ("{ x def } 1 constructor C def { x . + return } 1 function m def 2 C : 3 m ;", "5 Object"),
    ("{ x def } 1 constructor C def 1 C : 1 C : = 1 C : 2 C : =", "false true"),
    ("\" -0x10 \" convert:int : 2.4 convert:int : 12 convert:string :", "(12) 2 -16"),
    ("\"math\" use 3.0 4.0 hypot : 5 = 0.0 cos : 1 = 3 3 random:int :", "3 true true"),
    ("\".lib.answer\" use answer . \".lib.get\" use 1 n def get :", "7 42"),
    ("input input", "(two) (one)"),
    ("inputln inputln", "(three) ( one two)"),
];

/// Answers, a program, and the program's summary under those answers.
const WITNESSES: &[(&str, &str, &str)] = &[
    ("", "1 1e5", "syntax"),
    ("", "{ }{ }", "syntax"),
    ("", r#""\u00e9\uD83D\uDE00\q""#, r"(é😀\q)"),
    ("", "1 0.0 /", "0.0 1 arithmetic"),
    ("", "1 { pop } 0 function .", "1 stack-access"),
    ("", "{ } 2 function f def 1 f :", "Function 1 stack-access"),
    ("", "\"f\" nativecall", "(f) native"),
    ("", "\".lib.answer\" use private .", "'private name"),
    ("", "1 a def \".lib.peek\" use", "'a name"),
    ("", "\".ring\" use", "(.ring) other"),
    ("", "-1 1 >> -5.5 2 % 1.0e+999", "Infinity -1.5 9223372036854775807"),
    ("", "[ 1.0 x [ ] 1.5e-3 -2.0e+3 ] write", "[ 1.0 x [ ] 0.0015 -2000.0 ]"),
    (
        "",
        "\"%+05d %,d %#x %.1f %.2s%%\" 7 1234567 255 0.25 \"abc\" fmt'5 :",
        "(+0007 1,234,567 0xff 0.3 ab%)",
    ),
    ("", "\"%f %.0f\" 1.5 -2.5 fmt'2 :", "(1.500000 -3)"),
    ("", "{ { 1 } } { { 0x1 } } = { 1 } { 1.0 } = [ 1 ] [ 1.0 ] =", "true false true"),
    ("int-width=wraps-64", "9223372036854775807 1 +", "-9223372036854775808"),
    ("int-width=narrower int-range=saturates", "-9999999999 9999999999", "2147483647 -2147483648"),
    (
        "decimal-precision=dec64",
        "0.1 0.2 + 0.3 = 1.0e+200 1.0 3 /",
        "33333333333333333e-17 Infinity true",
    ),
    ("decimal-precision=wider", "-5.5 2 % write 2.5 convert:int :", "-1.53"),
    ("print-decimal=exponent", "[ 1.0e+7 1.25e-4 0.0 ] write", "[ 1.0E7 1.25E-4 0.0 ]"),
    (
        "church-encoding=encodes",
        "1 { 2 * } 3 convert:callable : . -0.5 convert:callable :",
        "[[Function Function] Function] 8",
    ),
    ("builtin-methods=some", "-1 [ 1 2 ] idx ; -3 abs ;", "3 -3 2 [1 2]"),
    ("native-functions=host", "-3 \"host.Math#abs(IntPrimitive)\" nativecall", "3"),
    ("fatal-al=popped", "1 2 \"a\" +", "1 type"),
    ("module-cycle=recurses", "\".ring\" use", "limit"),
];

#[test]
fn what_is_required_holds_under_every_answer_and_in_disguise() {
    for answer in sof::alternatives().into_iter().chain([("depth", "deep")]) {
        let plain = with(&Readings::default(), &[answer]);
        for readings in [disguised(&plain), plain] {
            for (source, expected) in REQUIRED {
                assert_eq!(summary(source, &readings), *expected, "{answer:?}: {source}");
            }
        }
    }
}

#[test]
fn integers_of_64_bits_are_exact() {
    for answer in sof::alternatives().into_iter().filter(|it| it.1 != "narrower") {
        let readings = with(&Readings::default(), &[answer]);
        assert_eq!(summary("9007199254740993 9007199254740992 =", &readings), "false");
    }
}

#[test]
fn answers_do_as_their_texts_say() {
    for &(answers, source, expected) in WITNESSES {
        assert_eq!(summary(source, &readings(answers)), expected, "{answers}: {source}");
    }
}

#[test]
fn the_store_has_the_requested_globals_and_no_built_ins() {
    let store = outcome("\"prelude\" use 1 a def 2 c def", &Readings::default()).store;
    assert_eq!(store, [("a".to_owned(), sof::Value::Int("1".into()))]);
}
