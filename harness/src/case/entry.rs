//! Checking one `[[case]]`, so that each mistake is shown at its line with the likely fix.

use std::{
    collections::BTreeMap,
    path::{Component, Path},
    sync::Arc,
};

use somacheck_judge::{
    ClauseId, Ending, Expectation, FeatureId, Language, Outcome, Pattern, Program, RulingId, Stdout,
};
use toml::{Table, Value as Toml};

use super::{
    definition::Case,
    file::CaseEntry,
    notation::{self, is_path},
};
use crate::{
    catalog::Catalog,
    error::{Error, Result},
    files::place_in_toml,
    language::support,
    protocol::WireState,
    text::{did_you_mean, quoted},
};

/// The text of a case file.
pub(crate) struct Source<'a> {
    /// The file's path, for messages.
    pub(crate) name: &'a str,
    pub(crate) text: &'a str,
    /// What its cases' ids start with.
    pub(crate) stem: &'a str,
    /// The catalog beside it, which takes the place of the embedded one.
    pub(crate) catalog: Option<Arc<Catalog>>,
    /// Whether a case may expect nothing, because it is about to be filled in.
    pub(crate) allows_blanks: bool,
}

/// One `[[case]]` being checked.
pub(super) struct EntryReader<'a> {
    pub(super) source: &'a Source<'a>,
    pub(super) index: usize,
    pub(super) entry: &'a CaseEntry,
    pub(super) language: Language,
    pub(super) catalog: &'a Arc<Catalog>,
}

impl EntryReader<'_> {
    pub(super) fn place(&self, error: Error, keys: &[&str]) -> Error {
        let Source { name, text, .. } = self.source;
        place_in_toml(error, name, text, &[&["case", &self.index.to_string()], keys].concat())
    }

    fn refuse<T>(&self, keys: &[&str], message: &str, help: &str) -> Result<T> {
        Err(self.place(Error::new(message).help(help), keys))
    }

    pub(super) fn case(&self) -> Result<Case> {
        let entry = self.entry;
        if entry.name.trim().is_empty() {
            return self.refuse(&["name"], "a case needs a name", "say what rule it tests");
        }
        let rulings = self.catalog.rulings.iter().map(|ruling| &ruling.id);
        let rulings: Vec<_> = rulings.chain(&self.catalog.retired).map(RulingId::as_str).collect();
        let own = entry.features.iter().map(String::as_str).filter(|name| is_own_feature(name));
        let features: Vec<_> = self.catalog.feature_ids().chain(own).collect();
        let mut case = Case {
            id: format!("{}::{}", self.source.stem, entry.name),
            name: entry.name.clone(),
            note: entry.note.clone(),
            clauses: self.clauses()?,
            rulings: self.ids("rulings", "ruling", &entry.rulings, &rulings, RulingId::new)?,
            tolerates: self.ids(
                "tolerates",
                "ruling",
                &entry.tolerates,
                &rulings,
                RulingId::new,
            )?,
            features: self.ids(
                "features",
                "feature",
                &entry.features,
                &features,
                FeatureId::new,
            )?,
            quoted: entry.quoted,
            program: self.program()?,
            expectation: self.expectation()?,
            catalog: Arc::clone(self.catalog),
            argument: None,
            is_own: false,
        };
        case.update_rulings();
        Ok(case)
    }

    fn unknown<'k>(&self, noun: &str, id: &str, known: impl Iterator<Item = &'k str>) -> Error {
        let language = self.language.name();
        let otherwise = format!("`somacheck coverage --lang {language}` lists what there is");
        Error::new(format!("{language} has no {noun} {}", quoted(id)))
            .help(did_you_mean(id, known, &otherwise))
    }

    fn clauses(&self) -> Result<Vec<ClauseId>> {
        let resolve = |(index, id): (usize, &String)| {
            self.catalog.resolve(id, support(self.language).section_prefixes).ok_or_else(|| {
                let error = self.unknown("clause", id, self.catalog.clause_ids());
                self.place(error, &["clauses", &index.to_string()])
            })
        };
        self.entry.clauses.iter().enumerate().map(resolve).collect()
    }

    fn ids<Id>(
        &self,
        key: &str,
        noun: &str,
        ids: &[String],
        known: &[&str],
        typed: fn(String) -> Id,
    ) -> Result<Vec<Id>> {
        match ids.iter().position(|id| !known.contains(&id.as_str())) {
            Some(index) => {
                let known = known.iter().copied();
                let mut error = self.unknown(noun, &ids[index], known);
                if key == "features" {
                    error = error.help(
                        "a feature of your own needs a name unlike these, such as `my-words`",
                    );
                }
                Err(self.place(error, &[key, &index.to_string()]))
            }
            None => Ok(ids.iter().cloned().map(typed).collect()),
        }
    }

    fn program(&self) -> Result<Program> {
        for name in self.entry.files.keys() {
            let is_inside = Path::new(name).components().all(|c| matches!(c, Component::Normal(_)));
            if name.is_empty() || !is_inside {
                let message = format!("{} is not a path inside the program's folder", quoted(name));
                return self.refuse(&["files", name], &message, "write it as \"lib/name.sof\"");
            }
        }
        let mut program = Program::new(self.language, &self.entry.program);
        if self.entry.bytes {
            match String::from_utf8(unescape(&self.entry.program)) {
                Ok(text) => program.source = text,
                Err(error) => program.raw = Some(error.into_bytes()),
            }
        }
        program.stdin = self.entry.stdin.clone().unwrap_or_default();
        program.files.clone_from(&self.entry.files);
        Ok(program)
    }

    fn expectation(&self) -> Result<Expectation> {
        let entry = self.entry;
        let mut expectation = Expectation::default();
        self.read_store(&entry.store, &mut vec!["store"], &mut expectation.store)?;
        expectation.ending = self.ending()?;
        expectation.error_kind = self.error_kind(expectation.ending)?;
        expectation.stdout = self.stdout()?;
        expectation.al = entry.al.as_deref().map(|al| self.al(al)).transpose()?;
        expectation.same_cell = self.groups("same_cell", &entry.same_cell)?;
        expectation.distinct_cells = self.groups("distinct_cells", &entry.distinct_cells)?;
        expectation.graph = entry.graph.as_deref().map(|json| self.graph(json)).transpose()?;
        let has_exact_output = matches!(expectation.stdout, Some(Stdout::Exactly(_)));
        if entry.endless && (expectation.concerns_state() || has_exact_output) {
            let message = "a program that never ends has no final output, AL or Store";
            return self.refuse(&["endless"], message, "expect `stdout_starts_with` alone");
        }
        if entry.is_blank() && !self.source.allows_blanks {
            let help =
                "add `stdout`, `al`, `store` or `fatal`, or let `somacheck test --bless` do it";
            return self.refuse(&["name"], "this case expects nothing", help);
        }
        Ok(expectation)
    }

    fn ending(&self) -> Result<Ending> {
        let ending = match &self.entry.fatal {
            None | Some(Toml::Boolean(false)) => Ending::Halt,
            Some(Toml::Boolean(true)) => Ending::Fatal,
            Some(Toml::String(text)) if text == "either" => Ending::Either,
            Some(_) => {
                let help = "write true or false without quotes, or \"either\"";
                return self.refuse(&["fatal"], "unknown value for `fatal`", help);
            }
        };
        match (self.entry.endless, ending) {
            (false, ending) => Ok(ending),
            (true, Ending::Halt) => Ok(Ending::Endless),
            (true, _) => self.refuse(&["endless"], "a fatal error ends a program", "remove one"),
        }
    }

    fn error_kind(&self, ending: Ending) -> Result<Option<String>> {
        let Some(kind) = &self.entry.error else { return Ok(None) };
        let kinds = self.language.error_kinds();
        if !kinds.contains(&kind.as_str()) {
            let all = format!("the kinds are {}", kinds.join(", "));
            let help = did_you_mean(kind, kinds.iter().copied(), &all);
            return self.refuse(&["error"], &format!("unknown error kind {}", quoted(kind)), &help);
        }
        if !matches!(ending, Ending::Fatal | Ending::Either) {
            return self.refuse(&["error"], "only a fatal error has a kind", "add `fatal = true`");
        }
        Ok(Some(kind.clone()))
    }

    fn stdout(&self) -> Result<Option<Stdout>> {
        match (self.entry.stdout.clone(), self.entry.stdout_starts_with.clone()) {
            (Some(_), Some(_)) => {
                let help = "keep either `stdout` or `stdout_starts_with`";
                self.refuse(&["stdout_starts_with"], "the output is given twice", help)
            }
            (all, start) => Ok(all.map(Stdout::Exactly).or(start.map(Stdout::StartsWith))),
        }
    }

    fn pattern(&self, value: &Toml, keys: &[&str]) -> Result<Pattern> {
        notation::parse(value, self.language.types()).map_err(|error| self.place(error, keys))
    }

    fn al(&self, values: &[Toml]) -> Result<Vec<Pattern>> {
        let read = |(index, value): (usize, &Toml)| {
            let keys = ["al", &index.to_string()];
            match self.pattern(value, &keys)? {
                Pattern::Absent => {
                    self.refuse(&keys, "only a Cell can be absent", "did you mean `Void`?")
                }
                pattern => Ok(pattern),
            }
        };
        values.iter().enumerate().map(read).collect()
    }

    /// Flattens the tables that unquoted dotted keys make. The TOML parser bounds their depth.
    fn read_store<'t>(
        &self,
        table: &'t Table,
        keys: &mut Vec<&'t str>,
        store: &mut BTreeMap<String, Pattern>,
    ) -> Result<()> {
        for (key, value) in table {
            keys.push(key);
            let path = keys[1..].join(".");
            match value {
                Toml::Table(children) if !children.is_empty() => {
                    self.read_store(children, keys, store)?;
                }
                _ => {
                    self.check_path(&path, keys)?;
                    if store.insert(path.clone(), self.pattern(value, keys)?).is_some() {
                        let message = format!("{} is listed twice", quoted(&path));
                        return self.refuse(keys, &message, "remove one");
                    }
                }
            }
            keys.pop();
        }
        Ok(())
    }

    fn check_path(&self, path: &str, keys: &[&str]) -> Result<()> {
        if is_path(path) {
            return Ok(());
        }
        let help = "write names with single dots between them, and none at the end";
        self.refuse(keys, &format!("{} is not a path", quoted(path)), help)
    }

    fn groups(&self, key: &str, groups: &[Vec<String>]) -> Result<Vec<Vec<String>>> {
        for (index, group) in groups.iter().enumerate() {
            let keys = [key, &index.to_string()];
            if group.len() < 2 {
                let help = format!("write {key} = [[\"a\", \"b\"]]");
                return self.refuse(&keys, "a group needs two paths or more", &help);
            }
            group.iter().try_for_each(|path| self.check_path(path, &keys))?;
        }
        Ok(groups.to_vec())
    }

    fn graph(&self, json: &str) -> Result<Box<Outcome>> {
        let state = serde_json::from_str::<WireState>(json).map_err(|error| error.to_string());
        match state.and_then(|state| state.into_outcome(self.language.types())) {
            Ok(outcome) => Ok(Box::new(outcome)),
            Err(cause) => {
                let help = "copy `al`, `store` and `cells` from `somacheck run --json`";
                self.refuse(&["graph"], &format!("this is no graph: {cause}"), help)
            }
        }
    }
}

/// Whether `name` is so unlike each feature of the suites that it is no slip of the pen.
fn is_own_feature(name: &str) -> bool {
    let name = name.to_lowercase();
    let is_near = |known: &str| {
        strsim::osa_distance(&name, &known.to_lowercase()) <= if known.len() > 6 { 2 } else { 1 }
    };
    !name.trim().is_empty() && !Catalog::all_feature_ids().any(is_near)
}

/// `text`, with each `\xNN` replaced by that byte.
fn unescape(text: &str) -> Vec<u8> {
    let mut pieces = text.split("\\x");
    let mut bytes = pieces.next().unwrap_or_default().as_bytes().to_vec();
    for piece in pieces {
        let digits = piece.get(..2).filter(|it| it.bytes().all(|byte| byte.is_ascii_hexdigit()));
        match digits.and_then(|digits| u8::from_str_radix(digits, 16).ok()) {
            Some(byte) => bytes.extend([byte].iter().chain(&piece.as_bytes()[2..])),
            None => bytes.extend(b"\\x".iter().chain(piece.as_bytes())),
        }
    }
    bytes
}
