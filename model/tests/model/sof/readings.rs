//! `Readings` offers what SOF's `rulings.toml` lists.

use somacheck_model::{Edition, Readings, sof};

use super::{disguised, outcome, summary};
use crate::catalog::{self, Catalog};
use crate::{readings, with};

#[test]
fn the_model_and_the_catalog_list_the_same_answers() {
    let Catalog { features, rulings } = catalog::of("sof");
    let (mut first, mut others) = (Vec::new(), Vec::new());
    for ruling in &rulings {
        let mut answers = ruling.answers.iter().map(|answer| (&*ruling.id, &*answer.id));
        first.extend(answers.next());
        others.extend(answers);
        for answer in &ruling.answers {
            assert_eq!(answer.source.is_empty(), answer.basis.is_some(), "{}", ruling.id);
        }
    }
    others.extend(features.iter().map(|feature| (&*feature.id, "absent")));
    assert_eq!((sof::defaults(), sof::alternatives()), (first, others));
}

#[test]
fn a_language_that_lacks_an_answer_takes_its_default() {
    let overflow = "2147483647 1 +";
    let of_sof = readings("int-width=wraps-32 int-width=narrower");
    assert_eq!(summary(overflow, &of_sof), "-2147483648");
    assert_eq!(crate::summary(Edition::V1_0, "2147483647 1 >+", &of_sof), "2147483648");
    assert_eq!(summary(overflow, &with(&of_sof, &[("int-width", "wraps-32")])), "2147483648");
    let error = Readings::default().choose("abs-type", "text").unwrap_err().to_string();
    assert_eq!(error, "abs-type has no answer \"text\"; try one of: integer, decimal");
}

#[test]
fn an_absent_feature_takes_its_word_and_no_other() {
    let features = catalog::of("sof").features;
    for absent in &features {
        let readings = with(&Readings::default(), &[(&absent.id, "absent")]);
        for feature in &features {
            let works = summary(feature.probe.as_ref().unwrap(), &readings) == "1\n";
            assert_eq!(works, feature.id != absent.id);
            assert_eq!(sof::features(&readings).contains(&&*feature.id), works);
        }
    }
}

#[test]
fn the_program_of_a_spelling_prints_just_that_spelling() {
    for ruling in catalog::of("sof").rulings {
        for (name, program) in &ruling.spellings {
            let mut readings = Readings::default();
            assert_eq!(summary(program, &readings), name.to_lowercase() + "\n");
            readings.spell(&ruling.id, name, "own");
            assert_eq!(summary(program, &readings), "own\n");
        }
    }
}

#[test]
fn a_disguise_changes_what_is_never_compared_from_its_first_byte() {
    for (answers, source) in [
        ("", "{ } write"),
        ("", "{ } 0 function write"),
        ("", "{ } 0 constructor write"),
        ("", "{ } 0 constructor . write"),
        ("", "| { } 1 constructor ."),
        ("", "0 1 random:int :"),
        ("", "random:01 : 0.5 <"),
        ("", "2.0 4.0 random:float : 3.0 <"),
        ("describe-words=print", "describe"),
        ("print-decimal=own", "1.5 write"),
        ("print-identifier=own", "x write"),
        ("print-list=own", "[ ] write"),
        ("fmt-modifiers=own", "\"%3d\" 1 fmt'1 : write"),
    ] {
        let plain = readings(answers);
        let [plain, other] = [&plain, &disguised(&plain)].map(|it| summary(source, it));
        assert_ne!(plain.as_bytes()[0], other.as_bytes()[0], "{source}");
    }
    let (source, plain) = ("\"math\" use 1.0 sin :", Readings::default());
    assert_ne!(outcome(source, &plain), outcome(source, &disguised(&plain)));
}
