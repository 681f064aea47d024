//! The implementation that a command line names, and how to start it.

use std::{ffi::OsString, path::Path, time::Duration};

use tempfile::TempDir;

use super::{Identity, adapter::Connector, description, plain::Patterns, process::Launch};
use crate::{error::Result, language::Language, text::clip};

const DEFAULT_TIMEOUT: Duration = Duration::from_secs(5);

/// The IMPL of a command line.
#[derive(Clone, Debug)]
pub(crate) enum Choice {
    Reference,
    Plain(Vec<OsString>),
    Adapter(Vec<OsString>),
    /// A built-in name or a file.
    Described(OsString),
}

/// What the user said about the implementation.
#[derive(Clone)]
pub(crate) struct Settings {
    pub(crate) language: Option<&'static dyn Language>,
    pub(crate) features: Option<Vec<String>>,
    pub(crate) timeout: Option<Duration>,
    pub(crate) max_reply: usize,
    /// Its name in reports, in place of its own.
    pub(crate) name: Option<String>,
}

impl Default for Settings {
    fn default() -> Self {
        Self { language: None, features: None, timeout: None, max_reply: 64 << 20, name: None }
    }
}

impl Choice {
    /// The words that make this choice on a command line, which must come last.
    pub(crate) fn words(&self) -> Vec<String> {
        let (flags, words): (&[&str], &[OsString]) = match self {
            Self::Reference => (&[], &[]),
            Self::Plain(command) => (&["--"], command),
            Self::Adapter(command) => (&["--adapter", "--"], command),
            Self::Described(name) => (&["--impl"], std::slice::from_ref(name)),
        };
        let words = words.iter().map(|word| word.to_string_lossy().into_owned());
        flags.iter().map(|&flag| flag.to_owned()).chain(words).collect()
    }

    /// How to start the adapter that this names, if it names one, and what holds its files.
    pub(crate) fn connector(
        &self,
        settings: &Settings,
    ) -> Result<Option<(Connector, Option<TempDir>)>> {
        let Some(plan) = self.plan(settings)? else { return Ok(None) };
        let connector =
            Connector { launch: plan.launch, timeout: plan.timeout, max_reply: settings.max_reply };
        Ok(plan.is_adapter.then_some((connector, plan.unpacked)))
    }

    pub(super) fn plan(&self, settings: &Settings) -> Result<Option<Plan>> {
        let command = |words: &Vec<OsString>, is_adapter: bool| Plan {
            launch: Launch { words: words.clone(), env: Vec::new() },
            is_adapter,
            timeout: settings.timeout.unwrap_or(DEFAULT_TIMEOUT),
            patterns: Patterns::default(),
            identity: Identity::new(&if is_adapter { String::new() } else { name_of(words) }, &[]),
            unpacked: None,
        };
        Ok(Some(match self {
            Self::Reference => return Ok(None),
            Self::Plain(words) => command(words, false),
            Self::Adapter(words) => command(words, true),
            Self::Described(name) => {
                let resolved = description::resolve(name)?;
                let description = resolved.description;
                Plan {
                    launch: resolved.launch,
                    is_adapter: description.adapter,
                    timeout: settings.timeout.or(resolved.timeout).unwrap_or(DEFAULT_TIMEOUT),
                    patterns: resolved.patterns,
                    identity: Identity {
                        name: description.name.unwrap_or_default(),
                        version: description.version,
                        languages: description.language.into_iter().collect(),
                        features: description.features,
                    },
                    unpacked: resolved.unpacked,
                }
            }
        }))
    }
}

/// A command to run, and what is known of it beforehand.
pub(super) struct Plan {
    pub(super) launch: Launch,
    pub(super) is_adapter: bool,
    pub(super) timeout: Duration,
    pub(super) patterns: Patterns,
    pub(super) identity: Identity,
    pub(super) unpacked: Option<TempDir>,
}

/// A command without its folders, which differ from one machine to the next.
fn name_of(words: &[OsString]) -> String {
    let words = words.iter().filter(|word| *word != "{}");
    let short = words.map(|word| Path::new(word).file_name().unwrap_or(word).to_string_lossy());
    clip(&short.collect::<Vec<_>>().join(" "), 60)
}
