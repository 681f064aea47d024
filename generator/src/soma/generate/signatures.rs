//! The operands that each word takes.

use super::value::Type::{self, Block, Bool, Int, Ref, Str};

/// What a word takes.
pub(super) struct Signature {
    pub(super) word: &'static str,
    pub(super) needs: &'static [&'static str],
    /// In the order of pushing. `None` takes any value.
    pub(super) operands: &'static [Option<Type>],
}

const fn takes(
    word: &'static str,
    needs: &'static [&'static str],
    operands: &'static [Option<Type>],
) -> Signature {
    Signature { word, needs, operands }
}

const INTS: &[Option<Type>] = &[Some(Int), Some(Int)];
const STRS: &[Option<Type>] = &[Some(Str), Some(Str)];
const BLOCKS: &[Option<Type>] = &[Some(Block), Some(Block)];
const BRANCH: &[Option<Type>] = &[Some(Bool), Some(Block), Some(Block)];
const V1_0: &[&str] = &["1.0"];
const V1_1: &[&str] = &["1.1"];
pub(super) const STDLIB: &[&str] = &["1.1", "stdlib"];

pub(super) const SIGNATURES: &[Signature] = &[
    takes(">+", &[], INTS),
    takes(">-", &[], INTS),
    takes(">*", &[], INTS),
    takes(">/", &[], INTS),
    takes(">%", V1_1, INTS),
    takes(">==", &[], INTS),
    takes("><", &[], INTS),
    takes(">>", &[], INTS),
    takes(">==", &[], STRS),
    takes("><", &[], STRS),
    takes(">>", &[], STRS),
    takes(">dup", &[], &[None]),
    takes(">drop", &[], &[None]),
    takes(">swap", &[], &[None, None]),
    takes(">over", &[], &[None, None]),
    takes(">print", &[], &[None]),
    takes("!a", &[], &[None]),
    takes("!a.", &[], &[None]),
    takes("!a.b", &[], &[None]),
    takes("!_a", V1_0, &[None]),
    takes("!_.a", V1_1, &[None]),
    takes(">Choose", V1_0, BRANCH),
    takes(">Chain", V1_0, &[None]),
    takes(">type", V1_0, &[None]),
    takes(">id", V1_0, &[Some(Ref)]),
    takes(">FromPath", V1_0, &[Some(Ref)]),
    takes(">ToPath", V1_0, &[Some(Str)]),
    takes(">thread", V1_0, &[Some(Block)]),
    takes(">result", V1_0, &[Some(Type::Other)]),
    takes(">concat", &["1.0", "rulings"], STRS),
    takes(">choose", V1_1, &[Some(Bool), None, None]),
    takes(">concat", V1_1, STRS),
    takes(">toString", V1_1, &[Some(Int)]),
    takes(">toInt", V1_1, &[Some(Str)]),
    takes(">isNil", V1_1, &[None]),
    takes(">isVoid", V1_1, &[None]),
    takes(">=!", STDLIB, INTS),
    takes(">=<", STDLIB, INTS),
    takes(">=>", STDLIB, INTS),
    takes(">=!", STDLIB, STRS),
    takes(">=<", STDLIB, STRS),
    takes(">=>", STDLIB, STRS),
    takes(">min", STDLIB, INTS),
    takes(">max", STDLIB, INTS),
    takes(">inc", STDLIB, &[Some(Int)]),
    takes(">dec", STDLIB, &[Some(Int)]),
    takes(">abs", STDLIB, &[Some(Int)]),
    takes(">not", STDLIB, &[Some(Bool)]),
    takes(">and", STDLIB, &[Some(Bool), Some(Bool)]),
    takes(">or", STDLIB, &[Some(Bool), Some(Bool)]),
    takes(">rot", STDLIB, &[None, None, None]),
    takes(">^", STDLIB, &[Some(Block)]),
    takes(">if", STDLIB, &[Some(Bool), Some(Block)]),
    takes(">ifelse", STDLIB, BRANCH),
    takes(">times", STDLIB, &[Some(Int), Some(Block)]),
    takes(">while", STDLIB, BLOCKS),
    takes(">do", STDLIB, BLOCKS),
    takes(">debug.type", &["1.1", "debug"], &[None]),
];
