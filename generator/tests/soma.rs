//! What seeded SOMA programs use and do.

use std::collections::BTreeSet;

use somacheck_generator::{generate, mutate, pack, reduce, seal, seeded_bytes, unpack};
use somacheck_interpreter::soma::{self, Edition};
use somacheck_interpreter::{Ending, Facet, Host, HostError, Job, Run};
use somacheck_judge::{FeatureId, Language, Program};

const ALL_1_0: &str = "self things pop len concat";
const ALL_1_1: &str = "stdlib containers debug remainder toInt readLine concat toString isNil";

fn programs(language: Language, features: &'static str, count: u64) -> Vec<Program> {
    let features: Vec<_> = features.split_whitespace().map(FeatureId::new).collect();
    (0..count).map(|index| generate(language, &features, &seeded_bytes(1, index))).collect()
}

/// A host that gives these lines as input, and drops all output.
struct Input<'a>(std::str::Lines<'a>);

impl Host for Input<'_> {
    fn write(&mut self, _: &str) -> Result<(), HostError> {
        Ok(())
    }

    fn read_line(&mut self) -> Result<Option<String>, HostError> {
        Ok(self.0.next().map(str::to_owned))
    }
}

fn run(edition: Edition, program: &Program) -> Run {
    let mut job = Job::new(&program.source);
    job.observe = true;
    soma::run(edition, &job, &mut Input(program.stdin.lines()))
}

/// Checks that programs with `features` use all of the words `present` and none of `lacking`.
fn check_words(language: Language, features: &'static str, present: &str, lacking: &str) {
    let programs = programs(language, features, 400);
    let tokens = programs.iter().flat_map(|it| it.source.split([' ', '\t', '\n', '\r', '{', '}']));
    let used: BTreeSet<_> = tokens.map(|it| it.strip_prefix(['>', '!']).unwrap_or(it)).collect();
    for word in present.split_whitespace() {
        assert!(used.contains(word), "{word} is never used with [{features}]");
    }
    for word in lacking.split_whitespace() {
        assert!(!used.contains(word), "{word} is used with [{features}]");
    }
}

#[test]
fn programs_use_the_words_that_are_there_and_no_others() {
    use Language::{Soma1_0, Soma1_1};
    check_words(Soma1_0, "", "Chain", "_self list push pop len concat");
    check_words(Soma1_0, "things len", "list push len", "_self pop concat");
    check_words(Soma1_0, "self list pop concat", "_self list pop concat", "push len");
    check_words(Soma1_1, "", "chain", "% toInt readLine concat toString isNil not ^ if list.new");
    check_words(Soma1_1, "stdlib isNil", "not ^ =! while isNil", "% concat dict.new debug.id");
    check_words(Soma1_1, "remainder execute do", "% ^ do", "if ifelse times while isNil");
    check_words(
        Soma1_1,
        "list.cons list.map list.fold list.reverse",
        "list.cons list.map list.fold list.reverse",
        "list.new list.from_al list.to_al list.filter al.drain dict.new dict.put %",
    );
    check_words(
        Soma1_1,
        "dict.new dict.put dict.keys",
        "dict.new dict.put dict.keys",
        "dict.get dict.remove list.to_al",
    );
}

#[test]
fn a_group_stands_for_its_members() {
    let with = |features| programs(Language::Soma1_0, features, 100);
    assert_eq!(with("things"), with("list push"));
    assert_eq!(with("things"), with("things list push"));
}

#[test]
fn reducing_brings_in_no_optional_word() {
    // Deleting a character of either name gives a word.
    reduce(&Program::new(Language::Soma1_1, "1 !dot 2 !if2 >not"), |candidate| {
        assert!(candidate.source.split(' ').all(|token| !matches!(token, "!do" | "!if")));
        ["!do", "!if"].iter().all(|start| candidate.source.contains(start))
    });
}

#[test]
fn most_programs_halt_and_about_a_third_depend_on_rulings() {
    let shared = "ref-read ref-write register-root int-division int-width equality";
    for (language, edition, features, own) in [
        (
            Language::Soma1_0,
            Edition::V1_0,
            ALL_1_0,
            "alias-write self-binding exec-path local-scope",
        ),
        (Language::Soma1_1, Edition::V1_1, ALL_1_1, "choose-condition map-order fold-order"),
    ] {
        let runs: Vec<_> =
            programs(language, features, 1000).iter().map(|it| run(edition, it)).collect();
        let percent =
            |holds: &dyn Fn(&Run) -> bool| runs.iter().filter(|it| holds(it)).count() / 10;
        assert!(runs.iter().all(|run| !matches!(run.ending, Ending::Limit(_))), "{language}");
        let halting = percent(&|run| run.ending == Ending::Halt);
        assert!((62..72).contains(&halting), "{language}: {halting}% halt");
        let open =
            percent(&|run| run.observation.touches.iter().any(|it| it.facet == Facet::Whole));
        assert!((22..45).contains(&open), "{language}: {open}% are open");
        for ruling in shared.split(' ').chain(own.split(' ')) {
            let share =
                percent(&|run| run.observation.touches.iter().any(|it| it.ruling == ruling));
            assert!(share >= 2, "{language}: {share}% touch {ruling}");
        }
    }
}

#[test]
fn a_pack_prints_what_each_of_its_programs_leaves() {
    for (language, edition) in
        [(Language::Soma1_0, Edition::V1_0), (Language::Soma1_1, Edition::V1_1)]
    {
        let sealed = |source: &str| seal(&Program::new(language, source), &[], true);
        let parts =
            ["1 (two) 3 !a.b", "4 !a.c Void !a.c. True"].map(|source| sealed(source).unwrap());
        let mut output = Output(String::new());
        soma::run(edition, &Job::new(&pack(&parts).unwrap().source), &mut output);
        // The AL from the top, the Store with 1 for an empty parent, and 1 for a Cell that is gone.
        assert_eq!(unpack(&output.0), ["two\n1\n1\n3\n", "1\n1\n1\n", ""], "{language}");
        assert_eq!([sealed(">drop"), sealed("-7 2 >/")], [None, None]);
    }
}

#[test]
fn mutants_differ_mostly_halt_and_use_no_lacking_word() {
    let parents = programs(Language::Soma1_1, "", 200);
    let mutant =
        |(index, pair): (u64, &[Program])| mutate(&pair[0], &pair[1], &[], &seeded_bytes(2, index));
    let mutants: Vec<_> = (0..).zip(parents.windows(2)).filter_map(mutant).collect();
    let runs: Vec<_> = mutants.iter().map(|it| run(Edition::V1_1, it)).collect();
    assert!(runs.iter().all(|run| run.observation.features.is_empty()));
    assert!(runs.iter().filter(|run| run.ending == Ending::Halt).count() > 120);
    assert!(mutants.iter().filter(|it| !parents.contains(it)).count() > 170);
}

struct Output(String);

impl Host for Output {
    fn write(&mut self, text: &str) -> Result<(), HostError> {
        self.0.push_str(text);
        Ok(())
    }

    fn read_line(&mut self) -> Result<Option<String>, HostError> {
        Ok(None)
    }
}
