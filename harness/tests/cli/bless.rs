//! `somacheck test --bless`

use crate::support::{Sandbox, case};

const BEFORE: &str = r#"# Mine.
language = "soma-1.0"

# It is blank.
[[case]]
name = "blank" # so far
program = '1 !a.b a. -7 2 >/ >print'

[[case]]
name = "stale"
program = "1 !a.b 2 3"
al = [2, 2]  # top first
[case.store]
a.b = 0 # the child
"a.c"   = 'absent'

[[case]]
name = "right"
program = "1"
al = [ 1 ]
# The end.
"#;

const AFTER: &str = r#"# Mine.
language = "soma-1.0"

# It is blank.
[[case]]
name = "blank" # so far
program = '1 !a.b a. -7 2 >/ >print'
rulings = ["int-division"]
stdout = """
-4
"""
al = ["a."]
store = { a = "Nil", "a.b" = 1 }

[[case]]
name = "stale"
program = "1 !a.b 2 3"
al = [3, 2]  # top first
[case.store]
a.b = 1 # the child
"a.c"   = 'absent'

[[case]]
name = "right"
program = "1"
al = [ 1 ]
# The end.
"#;

#[test]
fn it_fills_in_and_corrects_and_keeps_all_else() {
    let as_on_windows = |text: &str| format!("\u{FEFF}{}", text.replace('\n', "\r\n"));
    for (before, after) in
        [(BEFORE.to_owned(), AFTER.to_owned()), (as_on_windows(BEFORE), as_on_windows(AFTER))]
    {
        let sandbox = Sandbox::new();
        let output = sandbox.write("c.toml", before).sh("somacheck test --bless c.toml");
        output.exits(0).complains("blessed 2 cases in c.toml").prints("3 passed");
        assert_eq!(sandbox.read("c.toml"), after);
        assert_eq!(sandbox.sh("somacheck test --bless c.toml").stderr, "");
    }
}

#[test]
fn a_fatal_error_is_blessed_without_the_al_that_it_leaves_open() {
    let sandbox = Sandbox::new();
    sandbox.cases(&case("c", "1 >+", "")).sh("somacheck test --bless cases.toml").exits(0);
    let text = sandbox.read("cases.toml");
    assert!(
        text.contains("fatal = true\nerror = \"underflow\"") && !text.contains("\nal ="),
        "{text}"
    );
}

#[test]
fn nothing_is_written_when_a_case_cannot_be_blessed() {
    let sandbox = Sandbox::new();
    sandbox.cases(&(case("fine", "1", "") + &case("loop", "{ 1 >print f } !f f >Chain", "")));
    let before = sandbox.read("cases.toml");
    sandbox.sh("somacheck test --bless cases.toml").exits(2).complains("cannot bless `loop`");
    assert_eq!(sandbox.read("cases.toml"), before);
}

#[test]
fn it_shows_the_change_and_keeps_the_comments_in_a_list() {
    let sandbox = Sandbox::new();
    sandbox.cases(&case("c", "1 2 3", "al = [\n  3, # top\n  # middle\n  9,\n  1, # bottom\n]"));
    sandbox.sh("somacheck test --bless cases.toml").exits(0).complains("-  9,\n+  2,\n");
    assert!(sandbox.read("cases.toml").contains("  3, # top\n  # middle\n  2,\n  1, # bottom\n]"));
    sandbox.cases(&case("c", "1 >+", "al = [\n  2, # the sum\n]"));
    sandbox.sh("somacheck test --bless cases.toml").exits(0);
    assert!(sandbox.read("cases.toml").contains("# the sum"));
}

#[test]
fn a_case_about_a_new_word_is_blessed_only_from_its_implementation() {
    let sandbox = Sandbox::new();
    sandbox.adapter("mine", "request['source'] = source.replace('>double', '2 >*')");
    let own = "al = [0]\nfeatures = ['my-words']";
    sandbox.cases(&(case("right", "2 >double", "al = [4]") + &case("stale", "3 >double", own)));
    let before = sandbox.read("cases.toml");
    let output = sandbox.sh("somacheck test --bless cases.toml");
    output.complains("left `right` in cases.toml as it is").complains("lacks `my-words`");
    assert_eq!(sandbox.read("cases.toml"), before);

    let output =
        sandbox.sh("somacheck test --bless cases.toml --features my-words --adapter -- ./mine");
    output.exits(0).complains("blessed 1 case").prints("2 passed");
    assert_eq!(sandbox.read("cases.toml"), before.replace("al = [0]", "al = [6]"));
}
