//! What a fatal error leaves on the AL: the rulings `fatal-al` and `underflow-al`.

use crate::answers::Answer;
use crate::datum::Datum;
use crate::machine::Machine;
use crate::stop::Stop;

/// The AL is as before the failing token. Rules fail before they push, so it is enough to put back
/// what the step has popped.
pub(crate) fn settle_al(machine: &mut Machine, stop: Stop) {
    // 1.0 addendum §5 and 1.1 errors R2 leave no choice.
    let is_kept = matches!(stop, Stop::VoidWrite | Stop::UndefinedPath)
        || stop == Stop::Underflow && machine.reads(Answer::UnderflowKeepsAl);
    if !is_kept && machine.reads(Answer::FatalClearsAl) {
        return machine.thread().al.clear();
    }
    let gone = if is_kept { 0 } else { operands_gone(machine, stop) };
    machine.threads[machine.current].al.extend(machine.popped.drain(gone..).rev());
}

/// How many of the popped values, from the top, are not put back.
fn operands_gone(machine: &Machine, stop: Stop) -> usize {
    let word = machine.word.map_or("", |word| word.0);
    let all = machine.popped.len();
    if machine.reads(Answer::FatalPopsOperands) {
        all
    } else if machine.reads(Answer::FatalPopsUntilFault) {
        let mut operands = machine.popped.iter().enumerate();
        let wrong = operands.find(|&(depth, operand)| !accepts(machine, word, depth, operand));
        wrong.map_or(all, |(depth, _)| depth + 1)
    } else if machine.reads(Answer::FatalPopsAsDefined) {
        // The printed definitions of these words compare copies of their operands.
        let copies = matches!(word, "==" | "=!" | "abs" | "min" | "max");
        if copies && stop == Stop::Type { 0 } else { all }
    } else {
        0
    }
}

/// Whether a word of 1.0 can take this operand, before it has seen those beneath.
fn accepts(machine: &Machine, word: &str, depth: usize, operand: &Datum) -> bool {
    match word {
        "+" | "-" | "*" | "/" => matches!(operand, Datum::Int(_)),
        "concat" => matches!(operand, Datum::Str(_)),
        "Choose" if depth < 2 => machine.runnable(operand).is_some(),
        _ => true,
    }
}
