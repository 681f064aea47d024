//! An implementation described as data, in a user's TOML file or in a built-in one.

use std::{
    collections::{BTreeMap, BTreeSet},
    env,
    ffi::{OsStr, OsString},
    fs,
    path::{self, Path, PathBuf},
    time::Duration,
};

use regex_lite::Regex;
use schemars::JsonSchema;
use serde::Deserialize;
use tempfile::TempDir;

use super::{child::Launch, conventions::Patterns};
use crate::{
    duration,
    error::{Error, Result},
    files::{MAX_FILE, parse_toml, place_in_toml, read_clean},
    language,
    text::{did_you_mean, quoted},
};

/// The files of `adapters/`. Each `NAME.toml` is the built-in description `NAME`.
const BUILT_IN: &[(&str, &str)] = &[
    ("soma-py.toml", include_str!("../../../adapters/soma-py.toml")),
    ("soma-py.py", include_str!("../../../adapters/soma-py.py")),
    ("sof-java.toml", include_str!("../../../adapters/sof-java.toml")),
    ("sof-rs.toml", include_str!("../../../adapters/sof-rs.toml")),
];

/// How to run an implementation.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Description {
    /// Its name in reports.
    pub(super) name: Option<String>,
    /// Its version.
    pub(super) version: Option<String>,
    /// The program and its arguments. `{}` is the program's file, `{dir}` the folder of this file,
    /// and `${NAME}` an environment variable.
    command: Vec<String>,
    /// Whether the command speaks the adapter protocol.
    #[serde(default)]
    pub(super) adapter: bool,
    /// Its language. Without it, the language is found by probing.
    #[schemars(with = "Option<String>", extend("enum" = language::names().collect::<Vec<_>>()))]
    pub(super) language: Option<String>,
    /// Its optional features. Without them, they are found by probing.
    pub(super) features: Option<Vec<String>>,
    /// The time allowed for one program, such as `10s`, unless `--timeout` is given.
    timeout: Option<String>,
    /// A regular expression for the report of a fatal error, on stdout or stderr. Output from the
    /// start of the match is not the program's.
    fatal: Option<String>,
    /// A regular expression for the report of a crash, on stdout or stderr.
    crash: Option<String>,
    /// Regular expressions whose matches are cut from stdout, such as a banner with the time in it.
    #[serde(default)]
    ignore: Vec<String>,
    /// Regular expressions whose matches are cut from stderr, such as a harmless trace.
    #[serde(default)]
    ignore_stderr: Vec<String>,
    /// For each kind of fatal error, a regular expression that its report matches.
    #[serde(default)]
    #[schemars(extend("propertyNames" = {"enum": language::error_kinds()}))]
    errors: BTreeMap<String, String>,
    /// Environment variables to set, with the same substitutions as `command`.
    #[serde(default)]
    env: BTreeMap<String, String>,
    /// For each environment variable that the user must set, what it names and how to get that.
    #[serde(default)]
    variables: BTreeMap<String, String>,
    /// Paths that must exist, with the same substitutions as `command`.
    #[serde(default)]
    requires: Vec<String>,
}

/// A description, with all that it names resolved.
pub(super) struct Resolved {
    pub(super) description: Description,
    pub(super) launch: Launch,
    pub(super) patterns: Patterns,
    pub(super) timeout: Option<Duration>,
    /// Holds the files of a built-in description while it runs.
    pub(super) unpacked: Option<TempDir>,
}

/// Reads the description in the file, or with the built-in name, `name`.
pub(super) fn resolve(name: &OsStr) -> Result<Resolved> {
    let mut unpacked = None;
    let path = if built_in_names().any(|built_in| name == built_in) && !Path::new(name).is_file() {
        let folder = unpack().map_err(|error| Error::io("write to", &env::temp_dir(), &error))?;
        unpacked.insert(folder).path().join(name).with_extension("toml")
    } else if Path::new(name).exists() {
        PathBuf::from(name)
    } else {
        let name = name.to_string_lossy();
        let all =
            format!("the built-in names are {}", built_in_names().collect::<Vec<_>>().join(", "));
        return Err(Error::new(format!(
            "{} is neither a built-in implementation nor a file",
            quoted(&name)
        ))
        .help(did_you_mean(&name, built_in_names(), &all)));
    };
    let text = read_clean(&path, MAX_FILE)?;
    let shown = name.to_string_lossy();
    let mut description: Description = parse_toml(&shown, &text)?;
    let stem = path.file_stem().map(|stem| stem.to_string_lossy().into_owned());
    description.name = description.name.or(stem.filter(|_| !description.adapter));
    let absolute = path::absolute(&path).map_err(|error| Error::io("find", &path, &error))?;
    let reader = Reader {
        description: &description,
        name: &shown,
        text: &text,
        folder: absolute.parent().unwrap_or(&absolute),
    };
    let (launch, patterns, timeout) = (reader.launch()?, reader.patterns()?, reader.timeout()?);
    if let Some(name) = &description.language {
        language::named(name).map_err(|error| reader.place(error, "language"))?;
    }
    Ok(Resolved { description, launch, patterns, timeout, unpacked })
}

/// The words of the description `name`'s command that name a file.
pub(crate) fn command_of(name: &OsStr) -> Vec<OsString> {
    let words = resolve(name).map(|it| it.launch.words).unwrap_or_default();
    words.into_iter().filter(|word| Path::new(word).exists()).collect()
}

/// What a command line must provide for the description `name` to work in another folder and shell.
pub(crate) struct Needs {
    /// Whether it may depend on the current folder.
    pub(crate) folder: bool,
    /// The variables that it takes paths from, each made absolute. Any other may hold a secret.
    pub(crate) variables: Vec<(String, PathBuf)>,
}

impl Needs {
    pub(crate) fn of(name: &OsStr) -> Self {
        let Ok(Resolved { description, unpacked, .. }) = resolve(name) else {
            return Self { folder: true, variables: Vec::new() };
        };
        let words =
            description.command.iter().chain(description.env.values()).chain(&description.requires);
        let uses = words.flat_map(|word| word.split("${").skip(1));
        let names: BTreeSet<_> = uses.filter_map(|rest| Some(rest.split_once('}')?.0)).collect();
        let with_path = |name: &str| {
            let is_name = name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
            let value = PathBuf::from(env::var_os(name).filter(|_| is_name)?);
            Some((name.to_owned(), path::absolute(&value).ok().filter(|it| it.exists())?))
        };
        Self {
            folder: unpacked.is_none(),
            variables: names.into_iter().filter_map(with_path).collect(),
        }
    }
}

fn built_in_names() -> impl Iterator<Item = &'static str> {
    BUILT_IN.iter().filter_map(|(file, _)| file.strip_suffix(".toml"))
}

fn unpack() -> std::io::Result<TempDir> {
    let folder = tempfile::Builder::new().prefix("somacheck-").tempdir()?;
    BUILT_IN.iter().try_for_each(|(file, text)| fs::write(folder.path().join(file), text))?;
    Ok(folder)
}

struct Reader<'a> {
    description: &'a Description,
    name: &'a str,
    text: &'a str,
    folder: &'a Path,
}

impl Reader<'_> {
    fn place(&self, error: Error, key: &str) -> Error {
        place_in_toml(error, self.name, self.text, &[key])
    }

    fn launch(&self) -> Result<Launch> {
        let Description { command, env, requires, variables, .. } = self.description;
        if command.is_empty() {
            let error =
                Error::new("`command` is empty").help("write it as [\"./my-soma\", \"{}\"]");
            return Err(self.place(error, "command"));
        }
        for required in requires {
            let path = PathBuf::from(self.expand(required)?);
            if !path.exists() {
                let error = Error::new(format!(
                    "{} needs {}, which does not exist",
                    self.name,
                    path.display()
                ));
                let named = variables.iter().filter(|(name, _)| required.contains(name.as_str()));
                return Err(named.fold(error, |error, (name, what)| {
                    error.help(format!("set {name} to {what}"))
                }));
            }
        }
        let setting = |(name, value): (&String, &String)| Ok((name.clone(), self.expand(value)?));
        Ok(Launch {
            words: command.iter().map(|word| self.expand(word)).collect::<Result<_>>()?,
            env: env.iter().map(setting).collect::<Result<_>>()?,
        })
    }

    /// Substitutes `{dir}` and `${NAME}`. What they stand for is not looked at again.
    fn expand(&self, mut word: &str) -> Result<OsString> {
        let mut expanded = OsString::new();
        while let Some(first) = word.chars().next() {
            let variable = word.strip_prefix("${").and_then(|rest| rest.split_once('}'));
            let (value, rest) = match (variable, word.strip_prefix("{dir}")) {
                (Some((name, rest)), _) => (self.variable(name)?, rest),
                (_, Some(rest)) => (self.folder.into(), rest),
                _ => (first.to_string().into(), &word[first.len_utf8()..]),
            };
            expanded.push(value);
            word = rest;
        }
        Ok(expanded)
    }

    fn variable(&self, name: &str) -> Result<OsString> {
        env::var_os(name).filter(|value| !value.is_empty()).ok_or_else(|| {
            let error = Error::new(format!("{} needs the environment variable {name}", self.name));
            match self.description.variables.get(name) {
                Some(what) => error.help(format!("set {name} to {what}")),
                None => error,
            }
        })
    }

    fn patterns(&self) -> Result<Patterns> {
        let compile = |key: &str, pattern: &str| {
            Regex::new(&format!("(?m){pattern}")).map_err(|cause| {
                self.place(Error::new(format!("this is no regular expression: {cause}")), key)
            })
        };
        let Description { fatal, crash, errors, ignore, ignore_stderr, .. } = self.description;
        let all =
            |key, list: &[String]| list.iter().map(|it| compile(key, it)).collect::<Result<_>>();
        let kind =
            |(kind, pattern): (&String, &String)| Ok((kind.clone(), compile("errors", pattern)?));
        Ok(Patterns {
            fatal: fatal.as_deref().map(|pattern| compile("fatal", pattern)).transpose()?,
            crash: crash.as_deref().map(|pattern| compile("crash", pattern)).transpose()?,
            kinds: errors.iter().map(kind).collect::<Result<_>>()?,
            ignored_in_stderr: all("ignore_stderr", ignore_stderr)?,
            ignored_in_stdout: all("ignore", ignore)?,
        })
    }

    fn timeout(&self) -> Result<Option<Duration>> {
        let timeout = self.description.timeout.as_deref().map(duration::parse).transpose();
        timeout.map_err(|help| self.place(Error::new("this is no duration").help(help), "timeout"))
    }
}
