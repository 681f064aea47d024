//! New programs from old ones.

use somacheck_interpreter::soma::Edition;
use somacheck_judge::FeatureId;

use super::caches::{Payload, change};
use super::peepholes::window;
use super::repair::{Tolerance, repair};
use super::writer::Writer;
use crate::choices::Choices;
use crate::soma::features;
use crate::soma::tokens::{Class, classify, parts, split};
use crate::token::Token;

/// A top-level token, or a whole Block.
type Unit = Vec<Token>;

/// `source`, changed in a few ways and spliced with `donor`. `None` if that needs a lacking word.
pub(in crate::soma) fn mutate(
    edition: Edition,
    features: &[FeatureId],
    [source, donor]: [&str; 2],
    bytes: &[u8],
) -> Option<String> {
    let mut w = Writer::new(edition, features, Choices::new(bytes));
    // The names that it makes must not be those of the program.
    (0..500 + w.choices.below(400)).for_each(|_| _ = w.number());
    let (mut program, donor) = (units(edition, source), units(edition, donor));
    for _ in 0..w.choices.between(1, 4) {
        step(&mut w, &mut program, &donor);
    }
    let may_fail = w.choices.chance(25);
    let tolerance = Tolerance::draw(edition, &mut w.choices, may_fail);
    let mutant = repair(
        edition,
        program.iter().map(|unit| text(std::slice::from_ref(unit))).collect(),
        tolerance,
    );
    features::all_in(edition, &mutant, |it| it.is_among(features)).then_some(mutant)
}

fn step(w: &mut Writer<'_>, program: &mut Vec<Unit>, donor: &[Unit]) {
    let (edition, range) = (w.edition, stretch(w, program));
    let (code, later) =
        (text(&program[range.clone()]), w.choices.between(range.end, program.len()));
    let (place, new) = match w.choices.below(12) {
        0 | 1 => (later..later, text(&donor[stretch(w, donor)])),
        2 => (0..0, text(donor)),
        3 | 4 => {
            // The same code before and after a change to what it names.
            let path = some_name(w, &program[range.clone()]).unwrap_or_else(|| "a".to_owned());
            let (name, payload) =
                (w.name("f"), w.choices.pick(&[Payload::Int, Payload::Block, Payload::Any]));
            let (call, change) = (w.call(&name), change(w, &path, payload));
            (range, format!("{{ {code} }} !{name} {call} {call} {change} {call}"))
        }
        5 if !code.contains(['@', '$']) => {
            let rounds = w.count(270);
            (range, w.repeat(rounds, &code))
        }
        6 => (later..later, w.churn()),
        7 => (later..later, window(w)),
        8 => (later..later, code),
        9 => (range, w.run(&format!("{{ {code} }}"))),
        _ => return substitute(w, program, donor),
    };
    program.splice(place, units(edition, &new));
}

/// Puts another token of its class in place of one, be it inside a Block.
fn substitute(w: &mut Writer<'_>, program: &mut [Unit], donor: &[Unit]) {
    let edition = w.edition;
    let others: Vec<_> = program.iter().chain(donor).flatten().map(|it| it.text.clone()).collect();
    let tokens =
        program.iter_mut().flatten().filter(|it| classify(edition, &it.text) != Class::Brace);
    let Some(token) = w.choices.any_of(tokens.collect()) else { return };
    let sort = |text: &str| (classify(edition, text), text.starts_with('>'), text.starts_with('!'));
    let alike =
        others.into_iter().filter(|other| sort(other) == sort(&token.text) && *other != token.text);
    token.text = match sort(&token.text) {
        (Class::Int, ..) if w.choices.chance(50) => w.count(usize::MAX).to_string(),
        (Class::Int | Class::Str | Class::Constant, ..) if w.choices.chance(50) => w.value(),
        (Class::Name, false, _) if w.choices.chance(30) => {
            token.text.strip_suffix('.').map_or_else(|| format!("{}.", token.text), str::to_owned)
        }
        _ => w.choices.any_of(alike.collect()).unwrap_or_default(),
    };
}

/// Some units in a row, and often all.
fn stretch(w: &mut Writer<'_>, units: &[Unit]) -> std::ops::Range<usize> {
    if w.choices.chance(40) {
        return 0..units.len();
    }
    let start = w.choices.below(units.len());
    start..units.len().min(start + w.choices.between(1, 12))
}

/// A path that `units` read or write.
fn some_name(w: &mut Writer<'_>, units: &[Unit]) -> Option<String> {
    let is_plain = |text: &str| {
        text.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"!._".contains(&byte))
    };
    let names = units
        .iter()
        .flatten()
        .filter(|it| classify(w.edition, &it.text) == Class::Name && is_plain(&it.text));
    let paths = names.map(|token| parts(&token.text).1.join(".")).collect();
    w.choices.any_of(paths)
}

fn units(edition: Edition, source: &str) -> Vec<Unit> {
    let (mut units, mut depth): (Vec<Unit>, _) = (Vec::new(), 0);
    for token in split(edition, source)
        .into_iter()
        .filter(|it| classify(edition, &it.text) != Class::Comment)
    {
        let is_inside = depth > 0;
        depth += token.nesting();
        match units.last_mut().filter(|_| is_inside) {
            Some(unit) => unit.push(token),
            None => units.push(vec![token]),
        }
    }
    units
}

fn text(units: &[Unit]) -> String {
    units.iter().flatten().map(|token| token.text.as_str()).collect::<Vec<_>>().join(" ")
}
