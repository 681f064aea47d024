//! Everything in which the editions differ, as the seam between them and the shared machine.

use super::code::{Code, Path};
use super::heap::CellId;
use super::machine::Machine;
use super::observe::Observer;
use super::syntax::{Scanner, Token};
use super::value::{CellRef, Value};
use super::words::{Entry, Word};
use super::{Edition, Flow};
use crate::{Ending, Job, Snapshot, State};

/// How an edition's text is read.
pub(super) trait Lexer {
    const EDITION: Edition;

    /// Skips whitespace and comments, and reads the next token.
    fn token<'a>(scanner: &mut Scanner<'a>) -> Flow<Option<Token<'a>>>;
}

/// What an edition's path tokens do. The writes leave their operand for the machine to pop.
pub(super) trait PathRules: Sized {
    /// The payload of a Cell that was created only because a write went below it.
    const PARENT: Value;

    /// For a local path, how many of its leading segments stand for the Register itself.
    fn register_segments(path: &str) -> Option<usize>;

    /// The Cell whose children a path sees when it continues below `cell`.
    fn below<const O: bool>(machine: &mut Machine<'_, Self, O>, cell: CellId) -> CellId;

    /// `path`
    fn read<const O: bool>(machine: &mut Machine<'_, Self, O>, path: Path<'_>) -> Flow<Value>;

    /// `path.`
    fn take_ref<const O: bool>(machine: &mut Machine<'_, Self, O>, path: Path<'_>) -> Flow<Value>;

    /// `value !path`
    fn write<const O: bool>(
        machine: &mut Machine<'_, Self, O>,
        path: Path<'_>,
        value: Value,
    ) -> Flow;

    /// `value !path.`
    fn replace<const O: bool>(machine: &mut Machine<'_, Self, O>, path: Path<'_>, value: Value);

    /// The Block that `>path` runs.
    fn target<const O: bool>(machine: &mut Machine<'_, Self, O>, path: Path<'_>) -> Flow<usize>;
}

/// An edition's predefined words, and the rulings that concern a run as a whole.
pub(super) trait Dialect: Lexer + PathRules {
    const WORDS: &'static [Entry];

    /// The ruling that leaves the identity of a Cell or Thing open.
    const IDENTITY_RULING: &'static str;

    /// Whether `>chain` pops a first operand that is no Block (ruling `chain-non-block`).
    const CHAIN_POPS_NON_BLOCK: bool;

    /// The values that `>==` takes beside one of another type (ruling `equality`).
    const COMPARED_WITH_ANY: &'static [Value];

    /// Where an ASCII character sorts in the edition's order that ignores case (ruling
    /// `string-order`).
    fn caseless_rank(byte: u8) -> impl Ord;

    /// Turns each token that is sure to mean a predefined word or constant into a direct op.
    fn link(code: &mut Code<'_>);

    /// Whether a top-level name means something before the program writes it.
    fn is_predefined(name: &str) -> bool;

    /// Creates the predefined Cells that the program or its snapshot can reach.
    fn install<const O: bool>(_machine: &mut Machine<'_, Self, O>) {}

    /// Observes the start of a word, before it looks at its operands.
    fn observe_word<const O: bool>(machine: &mut Machine<'_, Self, O>, word: Word);

    /// Observes that `>print` follows a CellRef to its Cell.
    fn observe_printed_ref<const O: bool>(machine: &mut Machine<'_, Self, O>, reference: CellRef);

    /// Observes what only this edition leaves open about printing `value`.
    fn observe_printed<const O: bool>(machine: &mut Machine<'_, Self, O>, value: Value);

    /// Observes what only the end of a run shows.
    fn observe_ending<const O: bool>(machine: &mut Machine<'_, Self, O>, ending: &Ending);

    /// Observes the names of the final Store that another answer would add or change.
    fn observe_store(observer: &mut Observer, code: &Code<'_>, wanted: Snapshot<'_>, state: &State);

    /// Observes a syntax error. `prefix` runs the complete tokens before it, out of sight.
    fn observe_syntax_error(
        _observer: &mut Observer,
        _job: &Job<'_>,
        _prefix: impl FnOnce(&Job<'_>) -> (Ending, Observer),
    ) {
    }
}
