//! `Readings` offers what `rulings.toml` lists: answers, features, spellings and a disguise.

use somacheck_model::Edition::{V1_0, V1_1};
use somacheck_model::{Readings, Status};

use crate::catalog::{self, Catalog};
use crate::{outcome, readings, summary, with};

#[test]
fn the_model_and_the_catalog_list_the_same_answers() {
    for (edition, Catalog { features, rulings }) in catalog::all() {
        let mut first = Vec::new();
        let mut others: Vec<_> = features.iter().map(|feature| (&*feature.id, "absent")).collect();
        for ruling in &rulings {
            let mut answers = ruling.answers.iter().map(|answer| (&*ruling.id, &*answer.id));
            first.extend(answers.next());
            others.extend(answers);
        }
        let model = [Readings::defaults(edition), Readings::alternatives(edition)];
        for (mut listed, mut known) in [first, others].into_iter().zip(model) {
            listed.sort_unstable();
            known.sort_unstable();
            assert_eq!(known, listed);
        }
    }
}

#[test]
fn every_answer_has_a_source_or_a_basis() {
    for ruling in catalog::all().into_iter().flat_map(|(_, catalog)| catalog.rulings) {
        for answer in ruling.answers {
            let grounded = !answer.source.is_empty() || answer.basis.is_some();
            assert!(grounded, "{}={}", ruling.id, answer.id);
        }
    }
}

#[test]
fn a_later_answer_replaces_an_earlier_one() {
    let truncates = readings("int-division=truncates");
    assert_eq!(readings("int-width=wraps-64 int-width=unbounded"), Readings::default());
    let euclidean = with(&truncates, &[("int-division", "euclidean")]);
    assert_eq!(euclidean, readings("int-division=euclidean"));
}

#[test]
fn one_id_may_be_first_in_one_edition_only() {
    let new_cell = readings("alias-write=shares alias-write=new-cell");
    for edition in [V1_0, V1_1] {
        assert_eq!(summary(edition, "1 !a a. !b. b", &new_cell), "CellRef");
    }
}

#[test]
fn an_unknown_answer_names_the_known_ones() {
    let error =
        |ruling, answer| Readings::default().choose(ruling, answer).unwrap_err().to_string();
    assert_eq!(
        error("int-division", "up"),
        "int-division has no answer \"up\"; try one of: floors, truncates, euclidean"
    );
    assert_eq!(error("rot", "gone"), "rot has no answer \"gone\"; try one of: absent");
    assert_eq!(error("colour", "red"), "the model knows no ruling \"colour\"");
}

#[test]
fn an_absent_feature_takes_its_word_and_no_other() {
    for (edition, Catalog { features, .. }) in catalog::all() {
        let all: Vec<_> = features.iter().map(|feature| &*feature.id).collect();
        assert_eq!(Readings::default().features(edition), all);
        for absent in &features {
            let readings = with(&Readings::default(), &[(&absent.id, "absent")]);
            let left = readings.features(edition);
            for feature in &features {
                let is_gone = feature.id == absent.id
                    || feature.group.as_ref() == Some(&absent.id)
                    || absent.group.as_ref() == Some(&feature.id);
                assert_eq!(left.contains(&&*feature.id), !is_gone, "{}", feature.id);
                // The probe of a 1.0 word may need other words.
                let Some(probe) = &feature.probe else { continue };
                if is_gone || edition == V1_1 {
                    let run = outcome(edition, probe, &readings);
                    let works = run.status == Status::Halt
                        && (feature.word.is_some() || run.stdout == "1\n");
                    assert_eq!(works, !is_gone, "{} without {}", feature.id, absent.id);
                }
            }
        }
    }
}

#[test]
fn the_program_of_a_spelling_prints_just_that_spelling() {
    for (edition, catalog) in catalog::all() {
        for ruling in &catalog.rulings {
            for (name, program) in &ruling.spellings {
                let last = &ruling.answers.last().unwrap().id;
                let mut readings = with(&Readings::default(), &[(&ruling.id, last)]);
                readings.spell(&ruling.id, name, "own");
                assert_eq!(outcome(edition, program, &readings).stdout, "own\n", "{program}");
                let usual = outcome(edition, program, &Readings::default());
                assert_eq!(usual.stdout, format!("{name}\n"));
            }
        }
    }
}

#[test]
fn a_spelling_holds_wherever_a_value_becomes_text() {
    let mut readings = readings("to-string=as-printed concat-operands=as-printed");
    readings.spell("print-form", "True", "yes");
    let source = "True !a a. >print True >toString True False >concat";
    assert_eq!(summary(V1_1, source, &readings), "yes\n(yesFalse) (yes)");
}

#[test]
fn a_disguise_changes_what_is_never_compared_from_its_first_byte() {
    for (edition, answers, source) in [
        (V1_0, "", "{ } >print"),
        (V1_0, "", ">list >print"),
        (V1_0, "", ">dump"),
        (V1_0, "", "1 !a a. !a a >print"),
        (V1_0, "", ">list >id >print"),
        (V1_0, "id-values=descending", "1 !a a. >id >print"),
        (V1_0, "ref-read=follows print-ref=opaque", "1 !a a. >print"),
        (V1_0, "thread-id=int-ids", "{ } >thread >print"),
        (V1_0, "thread-id=str-ids", "{ } >thread >print"),
        (V1_0, "thread-id=own-type", "{ } >thread >type >print"),
        (V1_1, "", ">debug.al.dump"),
        (V1_1, "", "1 >debug.id >print"),
        (V1_1, "print-ref=bracketed", "1 !a a. >print"),
        (V1_1, "to-string=as-printed", "{ } >toString >print"),
        (V1_1, "bad-scalar=kept", r"(\D800\) >print"),
    ] {
        let mut readings = readings(answers);
        let plain = outcome(edition, source, &readings).stdout;
        readings.disguise();
        let disguised = outcome(edition, source, &readings).stdout;
        assert_ne!(plain.as_bytes()[0], disguised.as_bytes()[0], "{source}");
    }
}

#[test]
fn a_disguise_keeps_identities_equal_and_usable() {
    for answers in ["", "thread-id=int-ids", "thread-id=str-ids", "thread-id=own-type"] {
        let mut readings = readings(answers);
        readings.disguise();
        let source =
            "1 !a 1 !b a. >id a. >id >== a. >id b. >id >== { 7 } >thread !t t t >== t >result";
        assert_eq!(summary(V1_0, source, &readings), "7 true false true", "{answers}");
    }
}
