//! Faults that a baseline lists.

use super::{Bench, Exam, Ledger, bench::Forecast};
use crate::implementation::Program;

/// A program on which the implementation is known to differ.
pub(crate) type KnownFault = Program;

/// Runs each of `faults` again, and enters those that still show. Returns those that do not.
///
/// A baseline holds programs and not their signatures, so it outlasts a change to either side.
pub(super) fn replay(
    faults: &[KnownFault],
    bench: &Bench<'_>,
    ledger: &mut Ledger<'_>,
) -> Vec<String> {
    let mut fixed = Vec::new();
    for fault in faults.iter().filter(|fault| bench.subject.ability(fault.language).is_some()) {
        match bench.examine_patiently(&Forecast::of(fault.clone())) {
            _ if bench.is_over() => break,
            Exam::Differs(difference) => ledger.expect(&difference),
            Exam::Agrees => fixed.push(fault.source.clone()),
            Exam::Inconclusive(_) => {}
        }
    }
    fixed
}
