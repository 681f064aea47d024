//! Fatal errors: their kind, clause, place and wording.

use super::Machine;
use crate::soma::clauses::Rule;
use crate::soma::dialect::Dialect;
use crate::soma::quote;
use crate::soma::value::Value;
use crate::soma::words::Word;
use crate::{Ending, Fault};

impl<E: Dialect, const O: bool> Machine<'_, E, O> {
    /// An error against a rule. The message is the current token, then `complaint`.
    #[cold]
    pub(in crate::soma) fn fail(
        &mut self,
        rule: Rule,
        kind: &'static str,
        complaint: &str,
    ) -> Box<Ending> {
        self.pass(rule);
        self.fault(rule.clause(E::EDITION), kind, complaint)
    }

    /// An error against the clause that defines a word.
    #[cold]
    pub(in crate::soma) fn refuse(
        &mut self,
        word: Word,
        kind: &'static str,
        complaint: &str,
    ) -> Box<Ending> {
        self.fault(word.entry::<E>().map_or("", |entry| entry.clause), kind, complaint)
    }

    fn fault(&mut self, clause: &'static str, kind: &'static str, complaint: &str) -> Box<Ending> {
        self.pass(Rule::Fatal);
        let span = self.code.span(self.thread.here.token());
        let message = format!("{} {complaint}", quote(&self.code.source[span.start..span.end]));
        Box::new(Ending::Fatal(Fault { kind, message, clause, span }))
    }

    #[cold]
    pub(in crate::soma) fn underflow(&mut self, needed: usize) -> Box<Ending> {
        let needed = if needed == 1 { "a value".to_owned() } else { format!("{needed} values") };
        let complaint = match self.thread.al.len() {
            0 => format!("needs {needed}, but the AL is empty"),
            held => format!("needs {needed}, but the AL holds {held}"),
        };
        self.fail(Rule::Underflow, "underflow", &complaint)
    }

    /// An operand of the wrong type. `wanted` completes "needs".
    #[cold]
    pub(in crate::soma) fn mistyped(&mut self, wanted: &str, found: Value) -> Box<Ending> {
        let found = self.plain(found).kind().with_article();
        self.fail(Rule::WrongType, "type", &format!("needs {wanted}, not {found}"))
    }

    /// A value that was to run and is no Block.
    #[cold]
    pub(in crate::soma) fn not_executable(&mut self, found: Value) -> Box<Ending> {
        let rule = if found == Value::Void { Rule::ExecMissing } else { Rule::ExecNonBlock };
        let complaint = format!("can run only a Block, not {}", found.kind().with_article());
        self.fail(rule, "not-executable", &complaint)
    }
}
