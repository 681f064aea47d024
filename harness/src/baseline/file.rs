//! A baseline as TOML. An update touches only the lists that change.

use std::{
    collections::BTreeMap,
    fs::File,
    path::{Path, PathBuf},
};

use serde::Deserialize;
use toml::Spanned;
use toml_edit::{DocumentMut, Item, Table, TableLike};

use super::{
    list,
    section::{Section, Sections},
};
use crate::{
    error::{Error, Result},
    files::{MAX_FILE, parse_toml, read_exact, write_atomically},
    language,
};

/// The version of the format.
const FORMAT: u32 = 1;

const HEADER: &str = "\
# Known failures, kept by `somacheck test --baseline FILE --update-baseline`.
# An update keeps your comments.
";

const BOM: char = '\u{FEFF}';

/// What must be understood before the rest is.
#[derive(Deserialize)]
struct Version {
    format: Option<Spanned<u32>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Content {
    #[serde(rename = "format")]
    _format: Option<u32>,
    #[serde(default)]
    known: BTreeMap<Spanned<String>, Section>,
}

/// The content of a baseline file.
pub(crate) struct Baseline {
    pub(super) path: PathBuf,
    pub(super) sections: Sections,
}

impl Baseline {
    /// Reads the file at `path`. It may be missing only if it `is_updated` later.
    pub(crate) fn open(path: &Path, is_updated: bool) -> Result<Self> {
        let sections = parse(&path.display().to_string(), &cleaned(&stored(path, is_updated)?))?;
        Ok(Self { path: path.to_owned(), sections })
    }

    /// Applies `change` to the file as it is now.
    pub(super) fn update(&mut self, change: impl FnOnce(&mut Sections)) -> Result<()> {
        self.sections = update(&self.path, change)?;
        Ok(())
    }
}

fn update(path: &Path, change: impl FnOnce(&mut Sections)) -> Result<Sections> {
    let _turn = wait_for_turn(path);
    let (name, stored) = (path.display().to_string(), stored(path, true)?);
    let text = cleaned(&stored);
    let old = parse(&name, &text)?;
    let mut new = old.clone();
    change(&mut new);

    let mut text = rewrite(&text, &old, &new)
        .ok_or_else(|| Error::new(format!("cannot update {name}: its layout is not supported")))?;
    if stored.contains("\r\n") {
        text = text.replace('\n', "\r\n");
    }
    if stored.starts_with(BOM) {
        text.insert(0, BOM);
    }
    if text != stored {
        write_atomically(path, text.as_bytes())?;
    }
    Ok(new)
}

/// Keeps shards that update one file at once from losing each other's entries. The folder is
/// locked, as the file is replaced. Where locks do not work, each update is still whole.
fn wait_for_turn(path: &Path) -> Option<File> {
    let folder = File::open(std::path::absolute(path).ok()?.parent()?).ok()?;
    folder.lock().ok().map(|()| folder)
}

fn stored(path: &Path, may_be_missing: bool) -> Result<String> {
    match path.try_exists() {
        Ok(false) if may_be_missing => Ok(String::new()),
        Ok(false) => Err(Error::new(format!("the baseline {} does not exist", path.display()))
            .help("to create it, run the same command once with --update-baseline")),
        _ => read_exact(path, MAX_FILE),
    }
}

fn cleaned(stored: &str) -> String {
    stored.trim_start_matches(BOM).replace("\r\n", "\n")
}

fn parse(name: &str, text: &str) -> Result<Sections> {
    let Version { format } = parse_toml(name, text)?;
    if let Some(format) = format.filter(|format| *format.get_ref() != FORMAT) {
        let message = format!("{name} is in format {format}, and this somacheck reads {FORMAT}");
        return Err(Error::new(message).at(name, text, format.span()).help("update somacheck"));
    }
    let Content { known, .. } = parse_toml(name, text)?;
    let checked = |(key, section): (Spanned<String>, Section)| {
        language::named(key.get_ref()).map_err(|error| error.at(name, text, key.span()))?;
        Ok((key.into_inner(), section))
    };
    known.into_iter().map(checked).collect()
}

/// `text`, which holds `old`, edited to hold `new`.
fn rewrite(text: &str, old: &Sections, new: &Sections) -> Option<String> {
    let mut document: DocumentMut = text.parse().ok()?;
    if document.is_empty() {
        // Comments that are all that a file has stay at its top.
        let top = if text.trim().is_empty() { HEADER } else { text };
        document = format!("{}\nformat = {FORMAT}\n", top.trim_end()).parse().ok()?;
    }
    document.entry("format").or_insert(toml_edit::value(i64::from(FORMAT)));
    let empty = Section::default();
    for (language, new) in new {
        let old = old.get(language).unwrap_or(&empty);
        let table = child(child(document.as_table_mut(), "known")?, language)?;
        list::rewrite(table, "features", &old.features, &new.features)?;
        list::rewrite(table, "observed", &old.observed, &new.observed)?;
        list::rewrite(table, "failures", &old.failures, &new.failures)?;
        list::rewrite(table, "crashes", &old.crashes, &new.crashes)?;
        list::rewrite(table, "timeouts", &old.timeouts, &new.timeouts)?;
        list::rewrite(table, "strict-failures", &old.strict_failures, &new.strict_failures)?;
        if let Some(skipped) = &new.skipped {
            table.entry("skipped").or_insert(toml_edit::value(toml_edit::Array::new()));
            list::rewrite(table, "skipped", old.skipped.as_deref().unwrap_or_default(), skipped)?;
        }
        list::rewrite(table, "unexplained", &old.unexplained, &new.unexplained)?;
        list::rewrite(table, "readings", &old.readings, &new.readings)?;
        list::rewrite(table, "findings", &old.findings, &new.findings)?;
    }
    Some(document.to_string())
}

/// The table `key` of `parent`. One that is made here shows only once it holds a list.
fn child<'a>(parent: &'a mut dyn TableLike, key: &str) -> Option<&'a mut dyn TableLike> {
    if !parent.contains_key(key) {
        let mut table = Table::new();
        table.set_implicit(true);
        parent.insert(key, Item::Table(table));
    }
    parent.get_mut(key)?.as_table_like_mut()
}

#[cfg(test)]
mod tests {
    use super::{super::section::Fault, *};

    fn with_failures(text: &str, failures: &[&str]) -> String {
        let old = parse("b.toml", text).unwrap();
        let mut new = old.clone();
        new.entry("soma-1.0".into()).or_default().failures =
            failures.iter().map(|&id| id.into()).collect();
        rewrite(text, &old, &new).unwrap()
    }

    #[test]
    fn comments_follow_their_entries_into_order() {
        let text = r#"# top
format = 1

[known."soma-1.0"] # table
failures = [ # list
    # above d
    "d", # beside d

    # above c
    "c", # beside c
    'a' # beside a
    # last
] # after
# end
"#;
        let expected = r#"# top
format = 1

[known."soma-1.0"] # table
failures = [ # list
    'a', # beside a
    "b",

    # above c
    # above d
    "d", # beside d
    # last
] # after
# end
"#;
        assert_eq!(with_failures(text, &["d", "b", "a"]), expected);
        assert_eq!(with_failures(expected, &["a", "b", "d"]), expected);
    }

    #[test]
    fn any_layout_that_can_be_read_can_be_updated() {
        let layouts = [
            "",
            "# only a comment",
            "known = {}",
            r#"known = { "soma-1.0" = { failures = ["a", "a"] } }"#,
            r#"known."soma-1.0".failures = ["z"]"#,
            "[[known.'soma-1.0'.findings]]\nprogram = '1'",
        ];
        for text in layouts {
            let updated = parse("b.toml", &with_failures(text, &["b", "a"])).unwrap();
            assert_eq!(updated["soma-1.0"].failures, ["a", "b"], "{text}");
        }
    }

    #[test]
    fn any_text_takes_one_line_and_reads_back() {
        let odd = "a\"\\\n\r\t\u{0}\u{7f}é''' # b";
        let files = [(odd.into(), odd.into())].into();
        let findings = vec![Fault { program: odd.into(), stdin: odd.into(), files, kind: None }];
        let section = Section { failures: vec![odd.into()], findings, ..Section::default() };
        let new = Sections::from([("soma-1.1".into(), section)]);
        let text = rewrite("", &Sections::new(), &new).unwrap();
        assert_eq!(parse("b.toml", &text).unwrap(), new);
        assert_eq!(text.lines().filter(|line| line.starts_with("    ")).count(), 2);
    }
}
