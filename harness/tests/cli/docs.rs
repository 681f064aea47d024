//! Each command that the README and the docs show.
//!
//! In a `console` block, a line that starts with `$ ` is run, and the lines after it are what it
//! prints to stderr and stdout: `...` stands for any lines, and `[..]` for any text in one. With no
//! such lines it must exit with 0. A block after `<!-- file: NAME -->` is saved under that name. The
//! commands of one page share a folder, with a `./my-soma` whose `>-` adds.

use std::{fs, path::PathBuf};

use snapbox::{Assert, Data};

use crate::support::{Sandbox, in_crate};

/// What marks a command that needs something from outside this project.
const OUTSIDE: &[&str] = &["SOMA_PY", "SOF_", "soma-py", "sof-java", "sof-rs"];

struct Block {
    kind: String,
    file: Option<String>,
    text: String,
}

fn pages() -> Vec<PathBuf> {
    let mut pages = vec![in_crate("../README.md")];
    for folder in ["../docs", "../reports"] {
        pages.extend(fs::read_dir(in_crate(folder)).unwrap().map(|entry| entry.unwrap().path()));
    }
    pages.retain(|page| page.extension().is_some_and(|extension| extension == "md"));
    pages
}

fn blocks(page: &str) -> Vec<Block> {
    let parts: Vec<_> = page.split("\n```").collect();
    let block = |pair: &[&str]| {
        let (kind, text) = pair[1].split_once('\n').unwrap_or((pair[1], ""));
        let marker = pair[0].lines().last().and_then(|line| line.strip_prefix("<!-- file: "));
        let file = marker.map(|marker| marker.trim_end_matches(" -->").to_owned());
        Block { kind: kind.to_owned(), file, text: format!("{text}\n") }
    };
    parts.chunks_exact(2).map(block).collect()
}

fn run_page(page: &PathBuf) {
    let sandbox = Sandbox::new();
    // Its fault makes a countdown endless, so it gets few steps.
    sandbox.script("my-soma", "sed 's/>-/>+/g' \"$@\" | somacheck run --max-steps 1000000");
    for folder in ["harness", "reports"] {
        std::os::unix::fs::symlink(in_crate("..").join(folder), sandbox.path(folder)).unwrap();
    }
    for block in blocks(&fs::read_to_string(page).unwrap()) {
        if let Some(name) = &block.file {
            sandbox.write(name, &block.text);
        }
        let session = format!("\n{}", block.text);
        for command in session.split("\n$ ").skip(1).filter(|_| block.kind == "console") {
            let (line, shown) = command.split_once('\n').unwrap_or((command, ""));
            if OUTSIDE.iter().any(|mark| line.contains(mark)) {
                continue;
            }
            let output = sandbox.sh(&format!("{{ {line}\n}} 2>&1"));
            if shown.trim().is_empty() {
                assert_eq!(output.code, 0, "{}: {line}\n{}", page.display(), output.stdout);
                continue;
            }
            let (actual, shown) = (output.stdout.trim_end(), Data::text(shown.trim_end()));
            let compared = Assert::new().normalize_paths(false).try_eq(None, actual.into(), shown);
            compared.unwrap_or_else(|error| panic!("{}: {line}\n{error}", page.display()));
        }
    }
}

#[test]
fn each_command_does_what_its_page_shows() {
    std::thread::scope(|scope| {
        for page in pages() {
            scope.spawn(move || run_page(&page));
        }
    });
}

#[test]
fn no_command_escapes_that_test_unless_it_needs_an_outside_checkout() {
    for page in pages() {
        for block in blocks(&fs::read_to_string(&page).unwrap()).iter().filter(|b| b.kind == "sh") {
            let is_excused = OUTSIDE.iter().any(|mark| block.text.contains(mark));
            let shows_command = block.text.lines().any(|line| line.starts_with("somacheck "));
            assert!(
                is_excused || !shows_command,
                "{}: use a console block for\n{}",
                page.display(),
                block.text
            );
        }
    }
}

#[test]
fn each_link_leads_somewhere() {
    for page in pages() {
        let text = fs::read_to_string(&page).unwrap();
        let targets = text.split("](").skip(1).filter_map(|rest| rest.split([')', '#']).next());
        for target in targets.filter(|target| !target.contains(':') && target.contains('.')) {
            assert!(page.with_file_name(target).exists(), "{}: {target}", page.display());
        }
    }
}

#[test]
fn the_adapter_guide_shows_the_example_as_it_is() {
    let example = fs::read_to_string(in_crate("examples/python/adapter.py")).unwrap();
    assert!(fs::read_to_string(in_crate("../docs/adapters.md")).unwrap().contains(&example));
}

#[test]
fn the_library_guide_shows_the_fuzz_target_as_it_is() {
    let example = fs::read_to_string(in_crate("../fuzz/examples/my_soma.rs")).unwrap();
    assert!(fs::read_to_string(in_crate("../docs/library.md")).unwrap().contains(&example));
}
