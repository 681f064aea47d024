//! The holes that stand for no rule, most of them for a single token.

use somacheck_interpreter::sof::Word;

use super::{expander::Expander, rule::Topic};

/// The limits of narrower representations, up to the widest that is required.
const EDGES: [i64; 14] = [
    127,
    128,
    255,
    256,
    1000,
    32_767,
    32_768,
    46_340,
    65_535,
    65_536,
    16_777_217,
    1 << 30,
    2_147_483_646,
    2_147_483_647,
];

const WIDE: [&str; 5] =
    ["2147483648", "4294967297", "9007199254740993", "9223372036854775807", "-9223372036854775808"];

const DECIMALS: [&str; 12] = [
    "0.5",
    "1.0",
    "0.0",
    "2.0",
    "1.5",
    "-0.5",
    "2.25",
    "-1.0",
    "0.125",
    "-2.75",
    "10.0",
    "16777217.5",
];

const UNUSUAL_DECIMALS: [&str; 9] =
    ["+1.5", "-0.0", "01.50", "1.5e+1", "2.5E+2", "25.0e-1", "-12.5E-2", "1.0e+0", "0.5e+01"];

const STRINGS: [&str; 8] = ["a", "b", "", "ab", "A", "a b", "1", "true"];

/// Strings that differ, though a looser comparison would not say so.
const LOOKALIKES: &[&str] = &[
    r#""1" "01""#,
    r#""1" "1.0""#,
    r#""a" "A""#,
    r#""a" "a ""#,
    r#""a" "ab""#,
    r#""ab" "a""#,
    r#""" " ""#,
    r#""Aa" "BB""#,
    "\"é\" \"e\u{301}\"",
    r#""😀" "😁""#,
    r#""true" "True""#,
];

const UNUSUAL_STRINGS: [&str; 18] = [
    "a\n", "\n", "\na", "a\r", "\\\"", "a\\\"b", "é", "e\u{301}", "東😀", " a ", "a\nb", "\t",
    "# a", "#* a *#", "{", "} ]", "'", "0x10",
];

/// Strings for `convert:int`.
const NUMERALS: &[&str] = &[
    "7", "-12", "+3", " 42 ", "\t5\n", "0x1F", "-0hff", "0b101", "0o17", "010", "0d19", "0xe",
    "-0", "+0x10", "08",
];

/// Strings for `convert:float`.
const FRACTIONS: &[&str] = &["1.5", " -2.5e+1 ", "+0.25", "25.0E-2", "01.50", "\t3.0\n", "-0.5"];

/// Strings that a host's own conversion may take for a number.
const NO_NUMERALS: &[&str] = &[
    "", " ", "1.5", "12", "12a", "1 2", "1_000", "1e3", "1.0e3", ".5", "5.", "0x", "0X1F", "--1",
    "inf", "NaN", "true", "1.5f", "0b2", "- 1",
];

/// Numbers at which a sign, a rounding or a conversion goes wrong.
const EDGE_NUMBERS: &[&str] = &[
    "0",
    "1",
    "-1",
    "2",
    "-2",
    "3",
    "7",
    "-8",
    "16777217",
    "2147483647",
    "-2147483647",
    "0.0",
    "-0.0",
    "1.0",
    "-1.0",
    "2.0",
    "0.25",
    "-0.25",
    "0.75",
    "2.5",
    "-2.75",
    "16777216.0",
];

/// A value of each type, and those that a host language would count as false.
const EDGE_VALUES: &[&str] = &[
    "0",
    "1",
    "-1",
    "0.0",
    "-0.0",
    "0.5",
    "2.0",
    "true",
    "false",
    "\"\"",
    "\"a\"",
    "\"0\"",
    "\"false\"",
    "[ ]",
    "[ 0 ]",
    "{ }",
    "{ 1 }",
    "{ } 0 function",
    "{ } 0 constructor",
    "{ } 0 constructor .",
];

const FORMATS: [&str; 6] = ["%s", "<%d>", "%5d", "%-3s|%n", "%x", "%.2f"];

impl Expander<'_> {
    /// A token for the hole `$sort`.
    pub(super) fn token(&mut self, sort: &str) -> String {
        let is_unusual = self.has(Topic::Spellings) && self.choices.chance(40);
        let choices: &[&str] = match sort {
            "integer" | "natural" | "positive" | "small" => return self.integer(sort, is_unusual),
            "string" => return self.quoted(if is_unusual { &UNUSUAL_STRINGS } else { &STRINGS }),
            "numeral" => return self.quoted(NUMERALS),
            "fraction" => return self.quoted(FRACTIONS),
            "nonumeral" => return self.quoted(NO_NUMERALS),
            "edge" => EDGE_NUMBERS,
            "odd" => EDGE_VALUES,
            "lookalikes" => LOOKALIKES,
            "zero" => &["0", "0.0", "-0.0"],
            "converter" => &["convert:int", "convert:float", "convert:string", "convert:bool"],
            "marker" => &["[", "|"],
            "maker" => &["function", "constructor"],
            "binder" => &["def", "globaldef", "dexport"],
            "key" => &["a", "b", "c", "A"],
            "tiny" => &["1024", "65536", "1048576"],
            "callable" => &["{ 1 }", "{ 1 return } 0 function", "{ } 0 constructor"],
            "hair" => &["0.25", "-0.25", "0.0", "0.75"],
            "format" => return self.quoted(&FORMATS),
            "bounded" => return self.bounded_math(),
            "word" => return self.choices.pick(Word::ALL).text().to_owned(),
            "wide" => &WIDE,
            "decimal" if is_unusual => &UNUSUAL_DECIMALS,
            "decimal" => &DECIMALS,
            "boolean" if is_unusual => &["True", "False"],
            "boolean" => &["true", "false"],
            "power" => &["2", "4", "-2", "1", "8"],
            "field" => &["a", "b"],
            "arithmetic" => &["+", "-", "*"],
            "division" => &["/", "%"],
            "shift" => &["<<", ">>"],
            "comparison" => &["<", "<=", ">", ">=", "=", "/="],
            "equality" => &["=", "/="],
            "connective" => &["and", "or", "xor"],
            "operator" => &["+", "-", "*", "/", "%", "<<", ">>", "<", "<=", ">", ">="],
            "output" => &["writeln", "write"],
            "define" => &["def", "globaldef"],
            "leave" => &["return:nothing", "return:0"],
            "bad" => &["1a", "}", "0x"],
            "builtin" => {
                &["convert:int", "convert:float", "convert:callable", "random:int", "fmt'1"]
            }
            "call" => &[".", ":"],
            "loop" => &["while", "dowhile"],
            "function" => &["sin", "cos", "tan", "exp", "ln", "abs", "log", "hypot"],
            _ => unreachable!("the tests expand every hole, and `${sort}` is none"),
        };
        self.choices.pick(choices).to_owned()
    }

    /// A call of `math`, and a comparison of its result that no fair precision changes.
    fn bounded_math(&mut self) -> String {
        let [lower, upper] = [(); 2].map(|()| self.choices.between(5, 40) as f64 / 4.0);
        let signed = if self.choices.chance(30) { -lower } else { lower } / 2.0;
        let (call, result) = match self.choices.below(7) {
            0 => (format!("{signed:?} sin"), signed.sin()),
            1 => (format!("{signed:?} cos"), signed.cos()),
            2 => (format!("{signed:?} tan"), signed.tan()),
            3 => (format!("{signed:?} exp"), signed.exp()),
            4 => (format!("{lower:?} ln"), lower.ln()),
            5 => (format!("{lower:?} {upper:?} log"), upper.log(lower)),
            _ => {
                let other = upper * self.choices.pick(&[1.0, -1.0, 0.0]);
                (format!("{signed:?} {other:?} hypot"), signed.hypot(other))
            }
        };
        let bound = ((result * 64.0).round() + self.choices.pick(&[-1.0, 1.0])) / 64.0;
        format!("{call} : {bound:?} <")
    }

    fn quoted(&mut self, texts: &[&str]) -> String {
        format!("\"{}\"", self.choices.pick(texts))
    }

    fn integer(&mut self, sort: &str, is_unusual: bool) -> String {
        let magnitude = match self.choices.below(12) {
            _ if sort == "small" => self.choices.below(4) as i64,
            0..8 => self.choices.below(10) as i64,
            8..11 => self.choices.below(200) as i64,
            _ => self.choices.pick(&EDGES),
        };
        let magnitude = magnitude.max((sort == "positive").into());
        let sign = if sort == "integer" && self.choices.chance(20) { "-" } else { "" };
        // Only a number above nine shows the base in which it was read.
        let wide =
            if sort == "small" { magnitude } else { magnitude + self.choices.pick(&[0, 10, 25]) };
        match self.choices.below(if is_unusual { 8 } else { 1 }) {
            0 => format!("{sign}{magnitude}"),
            radix @ (1 | 2) => {
                let (prefix, digits) = (["0x", "0h"][radix - 1], format!("{:x}", wide));
                let is_upper = self.choices.chance(50);
                format!("{sign}{prefix}{}", if is_upper { digits.to_uppercase() } else { digits })
            }
            3 => format!("{sign}0o{wide:o}"),
            4 => format!("{sign}0b{magnitude:b}"),
            5 => format!("{sign}0d{wide}"),
            6 => format!("{sign}0{wide}"),
            _ => format!("+{magnitude}"),
        }
    }
}
