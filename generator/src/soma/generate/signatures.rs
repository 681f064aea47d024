//! The operands that each word takes.

use super::config::SwarmConfig;
use super::value::Type::{self, Block, Bool, Int, Ref, Str};

/// What a word takes.
pub(super) struct Signature {
    pub(super) word: &'static str,
    pub(super) needs: &'static [&'static str],
    /// In the order of pushing. `None` takes any value.
    pub(super) operands: &'static [Option<Type>],
}

impl Signature {
    pub(super) fn is_usable(&self, config: &SwarmConfig<'_>) -> bool {
        config.allows(self.needs) && config.can_write(self.word)
    }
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
    takes(">choose", V1_1, &[Some(Bool), None, None]),
    takes(">concat", &[], STRS),
    takes(">toString", V1_1, &[Some(Int)]),
    takes(">toInt", V1_1, &[Some(Str)]),
    takes(">isNil", V1_1, &[None]),
    takes(">isVoid", V1_1, &[None]),
    takes(">=!", V1_1, INTS),
    takes(">=<", V1_1, INTS),
    takes(">=>", V1_1, INTS),
    takes(">=!", V1_1, STRS),
    takes(">=<", V1_1, STRS),
    takes(">=>", V1_1, STRS),
    takes(">min", V1_1, INTS),
    takes(">max", V1_1, INTS),
    takes(">inc", V1_1, &[Some(Int)]),
    takes(">dec", V1_1, &[Some(Int)]),
    takes(">abs", V1_1, &[Some(Int)]),
    takes(">not", V1_1, &[Some(Bool)]),
    takes(">and", V1_1, &[Some(Bool), Some(Bool)]),
    takes(">or", V1_1, &[Some(Bool), Some(Bool)]),
    takes(">rot", V1_1, &[None, None, None]),
    takes(">^", V1_1, &[Some(Block)]),
    takes(">if", V1_1, &[Some(Bool), Some(Block)]),
    takes(">ifelse", V1_1, BRANCH),
    takes(">times", V1_1, &[Some(Int), Some(Block)]),
    takes(">while", V1_1, BLOCKS),
    takes(">do", V1_1, BLOCKS),
    takes(">debug.type", V1_1, &[None]),
];
