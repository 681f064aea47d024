//! One implementation against another, and `diff` on many files.

use crate::support::{Sandbox, each};

/// Two versions with a word `>triple` that no text has. The new one doubles instead.
fn with_versions() -> Sandbox {
    let sandbox = Sandbox::new();
    for (name, factor) in [("old", 3), ("new", 2)] {
        sandbox.script(name, &format!("sed -u 's/>triple/{factor} >*/g; s/>use/>drop/g; s/>over/>dup/g' | somacheck adapter"));
        sandbox.write(&format!("{name}.toml"), format!("adapter = true\ncommand = ['./{name}']"));
    }
    sandbox
}

#[test]
fn a_fault_that_both_have_is_no_difference() {
    let sandbox = with_versions();
    let fuzz = "somacheck fuzz --lang soma-1.1 --seed 1 --runs 100 --against old.toml";
    sandbox.sh(&format!("{fuzz} --impl new.toml")).exits(0).prints("nothing found");
    sandbox.sh(fuzz).exits(1).prints(">over");
}

#[test]
fn a_new_word_and_an_extension_can_be_compared() {
    let sandbox = with_versions();
    sandbox.write("new.soma", "1 2 >+ >triple >print").write("use.soma", "(mine) >use 1 >print");
    for language in ["soma-1.0", "soma-1.1"] {
        let diff = format!("somacheck diff --lang {language} --against old.toml --impl new.toml");
        sandbox.sh(&format!("{diff} new.soma")).exits(1).prints("BUG").prints(">triple");
        sandbox.sh(&format!("{diff} use.soma")).exits(0).prints("no difference");
    }
}

#[test]
fn diff_takes_many_files_and_names_those_that_differ_or_cannot_be_compared() {
    let sandbox = with_versions();
    for (name, program) in
        [("a", "1 2 >over"), ("b", "1 >print"), ("c", "7 8 9 >over >+"), ("use", "(mine) >use")]
    {
        sandbox.write(&format!("{name}.soma"), program);
    }
    let diff = |files: &str| {
        sandbox.sh(&format!("somacheck diff --lang soma-1.1 {files} --format json --impl new.toml"))
    };
    let output = diff("a.soma b.soma c.soma");
    output.exits(1).complains("differs: a.soma\ndiffers: c.soma");
    assert_eq!(
        (each(&output.json()["findings"], "program"), &output.json()["programs"]),
        (vec!["0 1 >over"], &3.into())
    );
    diff("b.soma use.soma")
        .exits(2)
        .complains("cannot compare on use.soma")
        .complains("1 of 2 files");
}

#[test]
fn diff_takes_jobs() {
    let sandbox = Sandbox::new();
    sandbox.script("mine", "sed 's/>-/>+/g' | somacheck run").write("p.soma", "5 3 >- >print");
    sandbox.sh("somacheck diff p.soma --jobs 2 -- ./mine").exits(1).prints("0 1 >-");
}
