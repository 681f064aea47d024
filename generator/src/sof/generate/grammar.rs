//! The form of the generator's rules.
//!
//! A rule is SOF code with holes, none of which is a token of SOF:
//!
//! | hole | stands for |
//! |---|---|
//! | `$sort` | code from one of that sort's rules, or a literal |
//! | `!family` | a name of that family, which is being defined |
//! | `@family` | a name of that family that is defined; without one the rule is not used |
//! | `^family` | the name of that family that this rule used last |
//! | `(` and `)` | the extent of a nametable, after which its names are forgotten |
//! | `~(` and `~)` | the code of a new module, which stands for the String that names it |

use super::{edges, rule::Rule, statements, values};

pub(super) fn rules_of(sort: &str) -> Option<&'static [Rule]> {
    Some(match sort {
        "int" => values::INT,
        "dec" => values::DECIMAL,
        "num" => values::NUMBER,
        "str" => values::STRING,
        "bool" => values::BOOLEAN,
        "any" => values::ANY,
        "wrong" => values::NO_NUMBER,
        "do" => statements::STATEMENT,
        "body" => statements::BODY,
        "result" => statements::RESULT,
        "top" => statements::TOP_LEVEL,
        "probe" => edges::PROBE,
        "fields" => edges::FIELDS,
        "misuse" => edges::MISUSE,
        "move" => statements::MOVE,
        "failure" => statements::FAILURE,
        "error" => statements::ERROR,
        _ => return None,
    })
}

/// The names of one family, so that a name tells what it holds. The first two are the usual ones.
pub(super) fn names_of(family: &str) -> &'static [&'static str] {
    match family {
        "int" => &["a", "b", "A", "größe", "a'", "a_1:b", "東", "define", "true1", "e1"],
        "dec" => &["d", "e"],
        "str" => &["s", "t", "S"],
        "bool" => &["p", "q"],
        "any" => &["x", "y"],
        "count" => &["i", "j"],
        "block" => &["k", "l"],
        "object" => &["o", "u"],
        "class" => &["Point", "Pair"],
        "method" => &["m", "n"],
        "procedure" => &["run", "go"],
        "f0" => &["f0", "g0"],
        "f1" => &["f1", "g1"],
        "f2" => &["f2", "g2"],
        "f3" => &["f3", "g3"],
        _ => &[],
    }
}
