//! Programs that aim at what an optimiser does.
//!
//! Each policy writes statements without knowing whether they will work, and the reference then
//! weeds out those that do not. A statement leaves its results on the AL, where they are compared.

mod caches;
mod calls;
mod collector;
mod containers;
mod heat;
mod mutation;
mod peepholes;
mod pools;
mod repair;
mod sizes;
mod tables;
mod writer;

use somacheck_interpreter::soma::Edition;
use somacheck_judge::FeatureId;

use crate::choices::Choices;
pub(super) use mutation::mutate;
use repair::Tolerance;
use writer::Writer;

type Policy = fn(&mut Writer<'_>);

/// Each policy with its weight.
const POLICIES: &[(Policy, usize)] = &[
    (caches::use_change_use, 26),
    (caches::predefined_word, 4),
    (heat::warm_then_surprise, 14),
    (peepholes::windows, 10),
    (pools::registers, 7),
    (pools::literals, 6),
    (calls::call_graph, 10),
    (calls::nested_loops, 4),
    (collector::hold_and_allocate, 9),
    (tables::delete_and_grow, 7),
    (sizes::deep_al, 4),
    (sizes::strings, 4),
    (sizes::integers, 3),
    (sizes::output, 2),
    (containers::at_size, 8),
];

/// Rulings, and the policies that most often touch them.
const REACHING: &[(&str, Policy)] = &[
    ("alias-write", caches::use_change_use),
    ("alias-write", collector::hold_and_allocate),
    ("map-order", containers::at_size),
    ("map-order", collector::hold_and_allocate),
];

/// Writes a program that uses no optional feature but those in `features`.
pub(super) fn generate(edition: Edition, features: &[FeatureId], choices: Choices<'_>) -> String {
    let mut writer = Writer::new(edition, features, choices);
    let kinds = [(None, 26), (Some(false), 44), (Some(true), 30)];
    let Some(&(Some(may_fail), _)) = writer.choices.stratified(&kinds, |kind| kind.1) else {
        return peepholes::failing_window(&mut writer);
    };
    let tolerance = Tolerance::draw(edition, &mut writer.choices, may_fail);
    writer.rulings = tolerance.rulings;
    // Few policies reach the rulings that this program may touch, so one of those goes first.
    let is_due = |(ruling, _): &(&str, Policy)| !may_fail && tolerance.rulings.contains(ruling);
    let reaching = writer.choices.weighted(REACHING, |it| is_due(it).into());
    reaching.iter().for_each(|(_, write)| write(&mut writer));
    // What may fail comes last, and a short program leaves it fewer places to do so.
    for _ in 0..if may_fail { 0 } else { writer.choices.between(1, 2) } {
        let policy = writer.choices.weighted(POLICIES, |policy| policy.1);
        policy.iter().for_each(|(write, _)| write(&mut writer));
    }
    let policy = writer.choices.stratified(POLICIES, |policy| policy.1);
    policy.iter().for_each(|(write, _)| write(&mut writer));
    let source = repair::repair(edition, std::mem::take(&mut writer.statements), tolerance);
    if may_fail || !writer.choices.chance(25) {
        return source;
    }
    // The same code again meets the state that it left, and has a Register of its own.
    let runs = (0..writer.choices.between(1, 3)).map(|_| writer.call("whole"));
    let again = [format!("{{ {source} }} !whole")].into_iter().chain(runs).collect();
    let again = repair::repair(edition, again, Tolerance { failure: None, ..tolerance });
    if again.ends_with("!whole") { source } else { again }
}
