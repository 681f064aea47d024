//! Equality (1.0 §9.3 and §13.5, and the same word of 1.1).

use crate::Edition;
use crate::answers::Answer;
use crate::comparison::order;
use crate::datum::{Block, Datum};
use crate::machine::Machine;
use crate::stop::{Step, Stop};
use crate::syntax::{CodeId, Token};
use crate::threads;

/// Pop (b, a); push whether a == b.
pub(crate) fn equal(machine: &mut Machine) -> Step {
    let [a, b] = machine.operands()?;
    let same = are_equal(machine, &a, &b)?;
    machine.push(Datum::Bool(same))
}

/// Ints and Strs compare by value, and Things by identity. Ruling `equality` and its parts: Bools
/// compare by value, and two Blocks or two CellRefs are an error.
pub(crate) fn are_equal(machine: &mut Machine, a: &Datum, b: &Datum) -> Step<bool> {
    match (a, b) {
        (Datum::Int(_) | Datum::Str(_), Datum::Int(_) | Datum::Str(_)) => {
            Ok(order(machine, a, b)?.is_eq())
        }
        (Datum::Thing(this), Datum::Thing(that))
            if threads::has_own_type(machine, a) == threads::has_own_type(machine, b) =>
        {
            Ok(this == that)
        }
        (Datum::Bool(a), Datum::Bool(b)) if !machine.reads(Answer::NoBoolEquality) => Ok(a == b),
        (Datum::Nil, Datum::Nil) | (Datum::Void, Datum::Void)
            if !machine.reads(Answer::NoNilEquality) =>
        {
            Ok(true)
        }
        (Datum::Block(Block::Code(a)), Datum::Block(Block::Code(b)))
            if machine.reads(Answer::BlocksEqualByTokens) =>
        {
            have_same_tokens(machine, *a, *b)
        }
        (Datum::Block(a), Datum::Block(b))
            if machine.reads(Answer::BlocksEqualByIdentity)
                || machine.reads(Answer::BlocksEqualByTokens) =>
        {
            Ok(a == b)
        }
        (Datum::Ref(a, _), Datum::Ref(b, _)) if machine.reads(Answer::RefsEqualByIdentity) => {
            Ok(a == b)
        }
        _ if meets_any_type(machine, a, b) || meets_any_type(machine, b, a) => {
            Ok(a.is_void() && b.is_void())
        }
        _ => Err(Stop::Type),
    }
}

/// Whether `value` is an exception to the rule that mixing types is an error. In 1.0 only Void is
/// (ruling `void-equality`), and in 1.1 Nil is too (ruling `equality`).
fn meets_any_type(machine: &Machine, value: &Datum, other: &Datum) -> bool {
    match value {
        _ if machine.reads(Answer::MixedTypesUnequal) => true,
        Datum::Nil | Datum::Void if machine.reads(Answer::NilAndVoidEqualityOnlyTogether) => {
            matches!(other, Datum::Nil | Datum::Void)
        }
        Datum::Void => !machine.reads(Answer::VoidEqualityWithinType),
        Datum::Nil => {
            machine.request.edition == Edition::V1_1
                && !machine.reads(Answer::NilEqualityWithinType)
        }
        _ => false,
    }
}

fn have_same_tokens(machine: &mut Machine, a: CodeId, b: CodeId) -> Step<bool> {
    let code = &machine.program.code;
    let mut pending = vec![(a, b)];
    while let Some((a, b)) = pending.pop() {
        if code[a].len() != code[b].len() {
            return Ok(false);
        }
        for pair in code[a].iter().zip(&code[b]) {
            machine.spend(1)?;
            match pair {
                (Token::Block(a), Token::Block(b)) | (Token::RunBlock(a), Token::RunBlock(b)) => {
                    pending.push((*a, *b));
                }
                (a, b) if is_same_token(a, b) => {}
                _ => return Ok(false),
            }
        }
    }
    Ok(true)
}

/// For tokens that hold no others.
fn is_same_token(a: &Token, b: &Token) -> bool {
    match (a, b) {
        (Token::Literal(a), Token::Literal(b)) => match (a, b) {
            (Datum::Int(a), Datum::Int(b)) => a == b,
            (Datum::Str(a), Datum::Str(b)) => a == b,
            (Datum::Bool(a), Datum::Bool(b)) => a == b,
            _ => a.type_name() == b.type_name(),
        },
        (Token::Read(a), Token::Read(b)) => a == b,
        (Token::Write(a), Token::Write(b)) | (Token::Run(a), Token::Run(b)) => a == b,
        (Token::BuiltIn(a), Token::BuiltIn(b)) => a == b,
        (Token::Invalid(a), Token::Invalid(b)) => a == b,
        _ => false,
    }
}
