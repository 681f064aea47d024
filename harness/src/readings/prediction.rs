//! What the model does with a program under some readings, as an expectation.

use somacheck_judge::{Annotations, Expectation, Outcome, Status, Value};
use somacheck_model::Readings;

use crate::engine::{
    implementation::{Implementation, Request},
    model::Model,
};

/// The model's outcome, and what an implementation with these readings must show of it. There is
/// no expectation if the model reaches a limit.
pub(super) fn predict(
    readings: &Readings,
    request: &Request<'_>,
) -> (Outcome, Option<Expectation>) {
    let mut outcome = Model(readings.clone()).run(request);
    if outcome.status == Status::Limit {
        return (outcome, None);
    }
    // What changes under disguise is the implementation's own: an identity, or the text of a Block.
    let mut disguised = readings.clone();
    disguised.disguise();
    let twin = Model(disguised).run(request);
    let mut annotations = Annotations::default();
    annotations.roots.clone_from(&request.roots);
    if let (Some(ours), Some(theirs)) = (&outcome.stdout, &twin.stdout)
        && ours != theirs
    {
        let common = ours.bytes().zip(theirs.bytes()).take_while(|(a, b)| a == b).count();
        // Two identities may start with the same digits.
        let start =
            ours[..ours.floor_char_boundary(common)].trim_end_matches(|c: char| c.is_ascii_digit());
        annotations.comparable_output = Some(start.len());
    }
    let values = outcome.al.iter_mut().flatten().zip(twin.al.iter().flatten());
    let payloads = outcome.cells.iter_mut().zip(&twin.cells).map(|(a, b)| (&mut a.value, &b.value));
    for (ours, _) in values.chain(payloads).filter(|(ours, theirs)| ours != theirs) {
        *ours = Value::Open(Box::new(ours.clone()));
    }
    let expectation = Expectation::of_oracle(&outcome, &annotations);
    (outcome, expectation)
}

/// `readings`, with `answer` to `ruling`.
pub(super) fn with_answer(readings: &Readings, ruling: &str, answer: &str) -> Readings {
    let mut changed = readings.clone();
    changed.choose(ruling, answer).expect("the model's tests show that it has each listed answer");
    changed
}
