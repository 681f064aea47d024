//! New programs from old ones.

use std::ops::Range;

use somacheck_interpreter::Ending;
use somacheck_judge::{FeatureId, Program};

use super::{expander::Expander, is_allowed, mutations, scene::Scene};
use crate::choices::Choices;
use crate::sof::modules::{move_into, program};
use crate::sof::reference::run_reference;
use crate::sof::tokens::{token_kind, words};

/// How many changes are tried, of which those that still run are kept.
const TRIES: usize = 6;

/// Code that runs what stands for `…` in another way.
const WRAPPERS: [&str; 10] = [
    "{ … } .",
    "{ … } 0 function .",
    "{ … 0 return } 0 function . pop",
    "{ … } 0 constructor . pop",
    "{ … } 0 function w def { } 0 constructor . w ; pop",
    "| 1 { pop pop … } 2 function . w def 2 w :",
    "{ … } { false } dowhile",
    "{ } { … false } while",
    "switch:: { … } { true } { } switch",
    "{ … } w def w : w :",
];

/// `parent`, changed in a few ways and spliced with `donor`.
pub(in crate::sof) fn mutate(
    features: &[FeatureId],
    [parent, donor]: [&Program; 2],
    bytes: &[u8],
) -> Option<Program> {
    let mut expander = Expander::new(Choices::new(bytes));
    // The names and values that it makes must not be those of the program.
    (0..500 + expander.choices.below(400)).for_each(|_| _ = expander.serial());
    let donor = move_into(donor, &format!("d{}", expander.serial()));
    let (may_fail, mut mutant) = (expander.choices.chance(25), None);
    for _ in 0..TRIES {
        let candidate = step(&mut expander, mutant.as_ref().unwrap_or(parent), &donor);
        let run = run_reference(&candidate.source, &candidate.files);
        let fails = matches!(&run.ending, Ending::Fatal(fault) if fault.kind != "syntax");
        if (run.ending == Ending::Halt || fails && may_fail)
            && is_allowed(&run, &expander, features)
        {
            mutant = Some(candidate);
            if fails || expander.choices.chance(40) {
                break;
            }
        }
    }
    mutant
}

fn step(expander: &mut Expander<'_>, parent: &Program, donor: &Program) -> Program {
    expander.library.files.clone_from(&parent.files);
    let paths = parent.files.keys().filter(|_| expander.choices.chance(30)).collect();
    let path = expander.choices.any_of(paths);
    let mut tokens = words(path.map_or(&parent.source, |path| &parent.files[path]));
    let range = stretch(&mut expander.choices, &tokens);
    let code = tokens[range.clone()].join(" ");
    let new = match expander.choices.below(10) {
        0 | 1 if path.is_none() => {
            expander.library.files.extend(donor.files.clone());
            format!("{code}\n{}\n", donor.source)
        }
        0..4 => expander.choices.pick(&WRAPPERS).replace('…', &code),
        4 => format!("{code} {code}"),
        5 if path.is_none() => format!("{code} {}", Scene::aside(expander)),
        5 | 6 => format!("{code} {}", expander.expand("$do").join(" ")),
        7 => {
            let mut changed = words(&code);
            mutations::mutate(&mut changed, &mut expander.choices);
            changed.join(" ")
        }
        _ => substitute(&mut expander.choices, words(&code), words(&donor.source)),
    };
    tokens.splice(range, words(&new));
    let mut mutant = program(parent.source.clone(), std::mem::take(&mut expander.library.files));
    match path {
        Some(path) => _ = mutant.files.insert(path.clone(), tokens.join(" ")),
        None => mutant.source = tokens.join(" "),
    }
    mutant
}

/// Whole tokens and code blocks in a row, at any depth, and often all.
fn stretch(choices: &mut Choices<'_>, tokens: &[String]) -> Range<usize> {
    if choices.chance(35) {
        return 0..tokens.len();
    }
    let (start, least) = (choices.below(tokens.len().min(1 << 16)), choices.between(1, 12));
    let (mut end, mut depth) = (start, 0);
    while end < tokens.len() && (depth > 0 || end < start + least && tokens[end] != "}") {
        depth += isize::from(tokens[end] == "{") - isize::from(tokens[end] == "}");
        end += 1;
    }
    start..end
}

/// `code`, with another token of its kind in place of one.
fn substitute(choices: &mut Choices<'_>, mut code: Vec<String>, mut others: Vec<String>) -> String {
    let sort = |text: &str| token_kind(text).map(|kind| std::mem::discriminant(&kind));
    others.extend(code.clone());
    let at = choices.below(code.len().min(1 << 16));
    if let Some(token) = code.get_mut(at) {
        let wanted = sort(token);
        others.retain(|other| wanted.is_some() && other != token && sort(other) == wanted);
        *token = choices.any_of(others).unwrap_or_else(|| token.clone());
    }
    code.join(" ")
}
