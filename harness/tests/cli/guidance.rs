//! The corpus, the focus, and packs for plain commands.

use std::fs;

use crate::support::{Sandbox, each};

const FUZZ: &str = "somacheck fuzz --lang soma-1.1 --seed 1";

#[test]
fn a_corpus_keeps_what_covers_more_and_a_later_run_builds_on_it() {
    let sandbox = Sandbox::new();
    let size = || fs::read_dir(sandbox.path("my córpus/soma-1.1")).unwrap().count();
    let run = || sandbox.sh(&format!("{FUZZ} --runs 150 --corpus 'my córpus'"));
    run().exits(0);
    let first = size();
    assert!(!run().exits(0).stderr.contains("warning"));
    // The same seed writes the same programs, and only the mutants are new.
    assert!(
        first > 50 && (first + 1..first + first / 2).contains(&size()),
        "{first}, then {}",
        size()
    );
    sandbox
        .write("file", "")
        .sh(&format!("{FUZZ} --corpus file"))
        .exits(2)
        .complains("not a folder");
}

#[test]
fn a_users_own_programs_are_tried_first_however_they_were_saved() {
    let sandbox = Sandbox::new();
    sandbox.script("mine", "sed -u 's/4242/4243/g' | somacheck adapter");
    sandbox
        .write("corpus/deep/mine.soma", "\u{FEFF}) Mine.\r\n1 4242 >+\r\n")
        .write("corpus/bad.soma", "{")
        .write("corpus/notes.txt", "{");
    let output =
        sandbox.sh(&format!("{FUZZ} --runs 1 --corpus corpus --format json --adapter -- ./mine"));
    output.exits(1).complains("bad.soma is left out");
    assert_eq!(each(&output.json()["findings"], "program"), ["4242"]);
}

#[test]
fn a_focus_aims_nearly_every_program_at_its_clauses() {
    let sandbox = Sandbox::new();
    sandbox.script("spy", "tee requests | somacheck adapter");
    let count = |flags: &str| {
        sandbox.sh(&format!("{FUZZ} --runs 40 --jobs 1 {flags} --adapter -- ./spy")).exits(0);
        sandbox
            .read("requests")
            .lines()
            .rev()
            .take(40)
            .filter(|line| line.contains(">dict.fold"))
            .count()
    };
    let (plain, focused) = (count(""), count("--focus 'containers-dict.fo*'"));
    assert!(plain < 10 && focused > 35, "{plain} and {focused}");
    sandbox
        .sh(&format!("{FUZZ} --focus words-substract"))
        .exits(2)
        .complains("did you mean `words-subtract`");
}

#[test]
fn a_plain_command_gets_many_programs_at_a_start_and_the_same_findings_whatever_the_jobs() {
    let sandbox = Sandbox::new();
    sandbox.script("mine", "tee -a programs | sed 's/>\\*/>+/g' | somacheck run --lang soma-1.1");
    let run = |jobs: usize| {
        sandbox
            .sh(&format!("{FUZZ} --runs 70 --features '' --jobs {jobs} --format json -- ./mine"))
            .json()
    };
    let results = run(1);
    assert_eq!(each(&results["findings"], "program"), ["0 1 >*"]);
    assert!(sandbox.read("programs").contains("\n1987654004 >print\n"));
    assert_eq!(run(3), results);
}

#[test]
fn a_fault_that_needs_a_whole_pack_is_not_lost() {
    let sandbox = Sandbox::new();
    sandbox.script("mine", "cat > p$$; [ $(grep -c '^1987654' p$$) -gt 3 ] && exit 1; somacheck run --lang soma-1.1 p$$");
    sandbox
        .sh(&format!("{FUZZ} --runs 32 --time 8s --features '' -- ./mine"))
        .exits(1)
        .prints("BUG");
}
