//! The probes in `rulings.toml` find an implementation's readings.

use somacheck_model::{Edition, Outcome, Readings, Request, Status, Value, run};

use crate::catalog::{self, Catalog, Probe, Ruling};
use crate::{OUTPUT, STEPS, with};

/// The most programs that finding an edition's readings may run: a tenth of its suite's cases.
const BUDGET: usize = 120;
const MIXES: u64 = 40;

/// What a run of a probe shows.
#[derive(Debug, PartialEq)]
struct Sight {
    /// The kind of a fatal error is left out.
    status: Status,
    stdout: String,
    al: Option<Vec<Value>>,
}

fn look(edition: Edition, probe: &Probe, readings: &Readings) -> Sight {
    let Outcome { status, stdout, al, .. } = run(&Request {
        edition,
        source: &probe.program,
        stdin: &probe.stdin,
        roots: &[],
        max_steps: STEPS,
        max_output: OUTPUT,
        readings,
    });
    let status = if let Status::Fatal(_) = status { Status::Fatal("") } else { status };
    Sight { status, stdout, al: probe.al.then_some(al) }
}

fn look_at_all(edition: Edition, ruling: &Ruling, readings: &Readings) -> Vec<Sight> {
    ruling.probes.iter().map(|probe| look(edition, probe, readings)).collect()
}

fn disguised(readings: &Readings) -> Readings {
    let mut readings = readings.clone();
    readings.disguise();
    readings
}

/// Whether these readings give what was seen, up to the first text that a disguise changes.
fn fits(edition: Edition, ruling: &Ruling, readings: &Readings, seen: &[Sight]) -> bool {
    let other = disguised(readings);
    ruling.probes.iter().zip(seen).all(|(probe, seen)| {
        let (plain, other) = (look(edition, probe, readings), look(edition, probe, &other));
        let same = plain.stdout.bytes().zip(other.stdout.bytes()).take_while(|(a, b)| a == b);
        let certain: Vec<_> = same.map(|(byte, _)| byte).collect();
        let output_fits = if plain.stdout == other.stdout {
            seen.stdout == plain.stdout
        } else {
            seen.stdout.as_bytes().starts_with(&certain)
        };
        output_fits && (seen.status, &seen.al) == (plain.status, &plain.al)
    })
}

#[test]
fn the_probes_are_few_and_end_on_the_default() {
    for (edition, Catalog { rulings, .. }) in catalog::all() {
        let programs = rulings.iter().map(|ruling| ruling.probes.len() + ruling.spellings.len());
        assert!(programs.sum::<usize>() <= BUDGET, "{edition:?}");
        for ruling in &rulings {
            let all_vary = ruling.answers.iter().all(|answer| answer.varies);
            // Whether a deadlock comes about at all depends on the schedule.
            assert_eq!(
                ruling.probes.is_empty(),
                all_vary || ruling.id == "deadlock",
                "{}",
                ruling.id
            );
            let sights = look_at_all(edition, ruling, &Readings::default());
            assert!(sights.iter().all(|sight| sight.status != Status::Limit), "{}", ruling.id);
            assert!(ruling.probes.iter().all(|probe| !probe.al || ruling.id.ends_with("-al")));
        }
    }
}

/// The answer to another ruling that two answers need in order to differ.
fn setting(edition: Edition, ruling: &str, pair: [&str; 2]) -> Readings {
    let needed: &[_] = match (edition, ruling, pair) {
        (_, "int-literal" | "wide-literal", _) => &[("int-width", "wraps-64")],
        (_, "underflow-al", _) => &[("fatal-al", "operands-popped")],
        (Edition::V1_0, "print-ref", _) => &[("ref-read", "follows")],
        (_, "remainder-sign", ["as-division", "floors"]) => &[("int-division", "truncates")],
        (_, "line-ends", ["verbatim", "rejected"]) => &[("ref-missing", "void")],
        _ => &[],
    };
    with(&Readings::default(), needed)
}

#[test]
fn the_probes_of_a_ruling_tell_its_answers_apart() {
    for (edition, catalog) in catalog::all() {
        for ruling in catalog.rulings.iter().filter(|ruling| !ruling.probes.is_empty()) {
            for (place, earlier) in ruling.answers.iter().enumerate() {
                for later in &ruling.answers[place + 1..] {
                    let pair = [&*earlier.id, &*later.id];
                    let setting = setting(edition, &ruling.id, pair);
                    let [earlier, later] = pair.map(|id| with(&setting, &[(&ruling.id, id)]));
                    let seen = look_at_all(edition, ruling, &later);
                    assert!(!fits(edition, ruling, &earlier, &seen), "{} {pair:?}", ruling.id);
                }
            }
        }
    }
}

#[test]
fn no_probe_depends_on_a_schedule_or_an_identity() {
    for (edition, Catalog { rulings, .. }) in catalog::all() {
        for unprobed in rulings.iter().filter(|ruling| ruling.probes.is_empty()) {
            for answer in &unprobed.answers {
                let readings = with(&Readings::default(), &[(&unprobed.id, &answer.id)]);
                for ruling in &rulings {
                    let usual = look_at_all(edition, ruling, &Readings::default());
                    let seen = look_at_all(edition, ruling, &disguised(&readings));
                    assert_eq!(seen, usual, "{} under {}", ruling.id, answer.id);
                }
            }
        }
    }
}

/// A number below `bound` that depends only on `seed` and `index` (SplitMix64).
pub(crate) fn pick(seed: u64, index: usize, bound: usize) -> usize {
    let mut bits = ((seed << 16) + index as u64 + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    bits = (bits ^ (bits >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    bits = (bits ^ (bits >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
    ((bits ^ (bits >> 31)) % bound as u64) as usize
}

/// Gives each ruling the first answer that fits what was seen, until nothing changes.
fn find_readings(
    edition: Edition,
    rulings: &[Ruling],
    seen: &[Vec<Sight>],
    mut found: Readings,
) -> Readings {
    for _ in 0..5 {
        let before = found.clone();
        for (ruling, seen) in rulings.iter().zip(seen).filter(|(_, seen)| !seen.is_empty()) {
            let mut candidates =
                ruling.answers.iter().map(|answer| with(&found, &[(&ruling.id, &answer.id)]));
            found = candidates.find(|it| fits(edition, ruling, it, seen)).unwrap_or(found);
        }
        if found == before {
            return found;
        }
    }
    panic!("the readings do not settle");
}

#[test]
fn the_true_answers_of_a_mix_are_among_those_that_fit() {
    for (edition, Catalog { features, rulings }) in catalog::all() {
        for seed in 0..MIXES {
            let truth: Vec<_> = (rulings.iter().enumerate())
                .map(|(index, it)| (&*it.id, &*it.answers[pick(seed, index, it.answers.len())].id))
                .collect();
            // Features have probes of their own. A schedule can hide an early `>result` or a
            // deadlock altogether, so what has no probe is given too.
            let unprobed = truth.iter().zip(&rulings).filter(|(_, it)| it.probes.is_empty());
            let absent =
                features.iter().zip(rulings.len()..).filter(|it| pick(seed, it.1, 12) == 0);
            let absent = absent.map(|(feature, _)| (&*feature.id, "absent"));
            let given: Vec<_> = unprobed.map(|(&answer, _)| answer).chain(absent).collect();
            let given = with(&Readings::default(), &given);

            let mix = disguised(&with(&given, &truth));
            let seen: Vec<_> = rulings.iter().map(|it| look_at_all(edition, it, &mix)).collect();
            let found = find_readings(edition, &rulings, &seen, given);
            for ((ruling, seen), answer) in rulings.iter().zip(&seen).zip(&truth) {
                let fit = fits(edition, ruling, &with(&found, &[*answer]), seen);
                assert!(fit, "{edition:?}, seed {seed}: {answer:?} in {truth:?}");
            }
        }
    }
}
