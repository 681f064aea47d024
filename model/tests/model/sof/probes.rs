//! The probes in `rulings.toml` find an implementation's readings.

use somacheck_model::sof::{Outcome, Request, Value, run};
use somacheck_model::{Readings, Status};

use super::disguised;
use crate::catalog::{self, Probe, Ruling};
use crate::probes::pick;
use crate::{OUTPUT, STEPS, readings, with};

const BUDGET: usize = 110;
const MIXES: u64 = 40;

/// The text names no native function, and random numbers have no answer to find.
const UNPROBED: [&str; 2] = ["native-functions", "random-values"];

/// What a run of a probe shows.
#[derive(Debug, PartialEq)]
struct Sight {
    /// The kind of a fatal error is left out.
    status: Status,
    stdout: String,
    al: Option<Vec<Value>>,
}

fn look(probe: &Probe, readings: &Readings) -> Sight {
    let Outcome { status, stdout, al, .. } = run(&Request {
        source: &probe.program,
        stdin: &probe.stdin,
        files: &probe.files,
        roots: &[],
        max_steps: STEPS,
        max_output: OUTPUT,
        readings,
    });
    let status = if let Status::Fatal(_) = status { Status::Fatal("") } else { status };
    Sight { status, stdout, al: probe.al.then_some(al) }
}

fn look_at_all(ruling: &Ruling, readings: &Readings) -> Vec<Sight> {
    ruling.probes.iter().map(|probe| look(probe, readings)).collect()
}

/// Whether these readings give what was seen, up to the first text that a disguise changes.
fn fits(ruling: &Ruling, readings: &Readings, seen: &[Sight]) -> bool {
    ruling.probes.iter().zip(seen).all(|(probe, seen)| {
        let (plain, other) = (look(probe, readings), look(probe, &disguised(readings)));
        let same = plain.stdout.bytes().zip(other.stdout.bytes()).take_while(|(a, b)| a == b);
        let output_fits = if plain.stdout == other.stdout {
            seen.stdout == plain.stdout
        } else {
            seen.stdout.as_bytes().starts_with(&plain.stdout.as_bytes()[..same.count()])
        };
        output_fits && (seen.status, &seen.al) == (plain.status, &plain.al)
    })
}

#[test]
fn the_probes_are_few_and_end_under_each_answer() {
    let rulings = catalog::of("sof").rulings;
    assert!(rulings.iter().map(|it| it.probes.len() + it.spellings.len()).sum::<usize>() <= BUDGET);
    for ruling in &rulings {
        assert_eq!(ruling.probes.is_empty(), UNPROBED.contains(&&*ruling.id), "{}", ruling.id);
        assert!(ruling.probes.iter().all(|probe| !probe.al || ruling.id == "fatal-al"));
        for answer in &ruling.answers {
            let sights =
                look_at_all(ruling, &with(&Readings::default(), &[(&ruling.id, &answer.id)]));
            assert!(sights.iter().all(|sight| sight.status != Status::Limit), "{}", ruling.id);
        }
    }
}

#[test]
fn the_probes_of_a_ruling_tell_its_answers_apart() {
    for ruling in catalog::of("sof").rulings.iter().filter(|ruling| !ruling.probes.is_empty()) {
        // The answer to another ruling that this one's answers need in order to differ.
        let setting = readings(match &*ruling.id {
            "int-range" => "int-width=overflow-error",
            "wide-shift" => "int-width=wraps-64",
            _ => "",
        });
        for (place, earlier) in ruling.answers.iter().enumerate() {
            for later in &ruling.answers[place + 1..] {
                let pair = [&*earlier.id, &*later.id];
                let [earlier, later] = pair.map(|id| with(&setting, &[(&ruling.id, id)]));
                let seen = look_at_all(ruling, &later);
                assert!(!fits(ruling, &earlier, &seen), "{} {pair:?}", ruling.id);
            }
        }
    }
}

/// Gives each ruling the first answer that fits what was seen, until nothing changes.
fn find_readings(rulings: &[Ruling], seen: &[Vec<Sight>]) -> Readings {
    let mut found = Readings::default();
    for _ in 0..5 {
        let before = found.clone();
        for (ruling, seen) in rulings.iter().zip(seen) {
            let mut candidates =
                ruling.answers.iter().map(|it| with(&found, &[(&ruling.id, &it.id)]));
            found = candidates.find(|it| fits(ruling, it, seen)).unwrap_or(found);
        }
        if found == before {
            return found;
        }
    }
    panic!("the readings do not settle");
}

#[test]
fn the_true_answers_of_a_mix_are_among_those_that_fit() {
    let rulings = catalog::of("sof").rulings;
    for seed in 0..MIXES {
        let truth: Vec<_> = (rulings.iter().enumerate())
            .map(|(index, it)| (&*it.id, &*it.answers[pick(seed, index, it.answers.len())].id))
            .collect();
        let mix = disguised(&with(&Readings::default(), &truth));
        let seen: Vec<_> = rulings.iter().map(|ruling| look_at_all(ruling, &mix)).collect();
        let found = find_readings(&rulings, &seen);
        for ((ruling, seen), answer) in rulings.iter().zip(&seen).zip(&truth) {
            let fit = fits(ruling, &with(&found, &[*answer]), seen);
            assert!(fit, "seed {seed}: {answer:?} in {truth:?}");
        }
    }
}
