//! A command as the user names it, and how to start it.

use std::{ffi::OsString, path::Path, time::Duration};

use tempfile::TempDir;

use super::{
    adapter::Adapter, child::Launch, command::Command, conventions::Patterns, description,
    session::Connector,
};
use crate::{
    engine::{
        backend::Backend,
        implementation::{DEFAULT_TIMEOUT, Identity},
    },
    error::Result,
    text::clip,
};

#[derive(Clone, Debug)]
pub(crate) enum Invocation {
    Command(Vec<OsString>),
    Adapter(Vec<OsString>),
    /// A built-in name or a file.
    Described(OsString),
}

/// A command to run, and what is known of it beforehand.
pub(crate) struct Plan {
    pub(crate) connector: Connector,
    pub(crate) is_adapter: bool,
    patterns: Patterns,
    identity: Identity,
    /// Holds the files of a built-in description.
    unpacked: Option<TempDir>,
}

impl Invocation {
    /// `timeout` takes the place of a description's own.
    pub(crate) fn plan(&self, timeout: Option<Duration>, max_reply: usize) -> Result<Plan> {
        let connector = |launch, own: Option<Duration>, ignored| Connector {
            launch,
            ignored,
            timeout: timeout.or(own).unwrap_or(DEFAULT_TIMEOUT),
            max_reply,
        };
        let command = |words: &[OsString], is_adapter: bool| Plan {
            connector: connector(
                Launch { words: words.to_vec(), env: Vec::new() },
                None,
                Vec::new(),
            ),
            is_adapter,
            patterns: Patterns::default(),
            identity: Identity::new(&if is_adapter { String::new() } else { name_of(words) }, &[]),
            unpacked: None,
        };
        Ok(match self {
            Self::Command(words) => command(words, false),
            Self::Adapter(words) => command(words, true),
            Self::Described(name) => {
                let resolved = description::resolve(name)?;
                let description = resolved.description;
                Plan {
                    connector: connector(
                        resolved.launch,
                        resolved.timeout,
                        resolved.patterns.ignored_in_stdout.clone(),
                    ),
                    is_adapter: description.adapter,
                    patterns: resolved.patterns,
                    identity: Identity {
                        name: description.name.unwrap_or_default(),
                        version: description.version,
                        languages: description.language.into_iter().collect(),
                        features: description.features,
                        takes_bytes: false,
                    },
                    unpacked: resolved.unpacked,
                }
            }
        })
    }
}

impl Plan {
    /// The backend, and files that must outlive it.
    pub(crate) fn start(self) -> Result<(Box<dyn Backend>, Option<TempDir>)> {
        let backend: Box<dyn Backend> = if self.is_adapter {
            Box::new(Adapter::connect(self.connector, self.identity)?)
        } else {
            Box::new(Command::new(self.identity, self.connector.launch, self.patterns)?)
        };
        Ok((backend, self.unpacked))
    }
}

/// A command without its folders, which differ from one machine to the next.
fn name_of(words: &[OsString]) -> String {
    let words = words.iter().filter(|word| *word != "{}");
    let short = words.map(|word| Path::new(word).file_name().unwrap_or(word).to_string_lossy());
    clip(&short.collect::<Vec<_>>().join(" "), 60)
}
