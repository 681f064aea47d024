//! The flags that several commands share.

use std::{
    ffi::OsString,
    num::NonZeroUsize,
    path::{Path, PathBuf},
    time::Duration,
};

use clap::{
    Args,
    builder::{PossibleValuesParser, TypedValueParser},
};
use somacheck_judge::Language;

use super::{limits::parse_size, shell::as_argument};
use crate::{
    duration,
    engine::{
        process::description::{self, Needs},
        target::Target,
    },
    error::Result,
    files::{check_distinct, check_writable},
    language,
    report::format::Format,
    run::Settings,
    shard::Shard,
};

/// The files that a command reads, each with what it is.
pub(super) type Inputs = Vec<(&'static str, PathBuf)>;

/// `--lang`.
#[derive(Args, Clone)]
pub(super) struct LanguageFlag {
    /// The language
    #[arg(long = "lang", value_name = "L", value_parser = language_parser())]
    pub(super) chosen: Option<Language>,
}

fn language_parser() -> impl TypedValueParser<Value = Language> {
    PossibleValuesParser::new(language::names()).try_map(|name| language::named(&name))
}

/// `--readings`.
#[derive(Args, Clone)]
pub(super) struct ReadingsFlag {
    /// Hold the implementation to the answers in FILE, which `somacheck readings` writes
    #[arg(long = "readings", value_name = "FILE")]
    pub(super) pinned: Option<PathBuf>,
}

impl ReadingsFlag {
    /// The flag again, if it was given.
    pub(super) fn words(&self) -> Vec<OsString> {
        self.pinned.iter().flat_map(|path| ["--readings".into(), as_argument(path)]).collect()
    }
}

/// `--against`.
#[derive(Args, Clone)]
pub(super) struct AgainstFlag {
    /// Compare with this implementation, named as for --impl, in place of the reference
    #[arg(long, value_name = "NAME_OR_FILE", conflicts_with = "pinned")]
    against: Option<OsString>,
}

impl AgainstFlag {
    pub(super) fn is_given(&self) -> bool {
        self.against.is_some()
    }

    pub(super) fn inputs(&self) -> Inputs {
        self.against.iter().flat_map(description_inputs).collect()
    }

    pub(super) fn target(
        &self,
        flags: &ImplementationFlags,
        language: Option<Language>,
    ) -> Option<Target> {
        let mut target = Target::described(self.against.as_ref()?);
        target.language = language;
        Some(flags.timeout.into_iter().fold(target, Target::timeout))
    }
}

fn description_inputs(name: &OsString) -> Inputs {
    let words = description::command_of(name).into_iter();
    words
        .map(|word| ("implementation", word.into()))
        .chain([("description", name.into())])
        .collect()
}

/// IMPL, and what may be said about it.
#[derive(Args, Clone)]
#[command(next_help_heading = "Implementation")]
pub(super) struct ImplementationFlags {
    /// COMMAND speaks the adapter protocol
    #[arg(long, requires = "command")]
    adapter: bool,
    /// A built-in implementation, such as soma-py, or a TOML file that describes one
    #[arg(long = "impl", value_name = "NAME_OR_FILE", conflicts_with_all = ["adapter", "command"])]
    described: Option<OsString>,
    /// Its optional features, in place of those that are detected; '' for none
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    features: Option<Vec<String>>,
    /// The time allowed for one program [default: 5s]
    #[arg(long, value_name = "TIME", value_parser = duration::parse)]
    timeout: Option<Duration>,
    /// Its name in the results
    #[arg(long)]
    name: Option<String>,
    /// Its version in the results, such as a commit, in place of the one that it states
    #[arg(long, value_name = "VERSION")]
    impl_version: Option<String>,
    /// The most bytes in an adapter's reply [default: 64M]
    #[arg(long, value_name = "N", value_parser = parse_size)]
    max_reply: Option<usize>,
    /// The command to test. The program goes to its stdin, or into a file whose path replaces {}
    #[arg(last = true)]
    command: Vec<OsString>,
}

impl ImplementationFlags {
    pub(super) fn names_one(&self) -> bool {
        self.described.is_some() || !self.command.is_empty()
    }

    /// The files that it may be made of.
    pub(super) fn inputs(&self) -> Inputs {
        let words = self.command.iter().map(PathBuf::from).filter(|word| word.exists());
        let described = self.described.iter().flat_map(description_inputs);
        words.map(|word| ("implementation", word)).chain(described).collect()
    }

    /// The implementation that is named, or else `default`.
    pub(super) fn target(&self, default: impl Into<Target>, language: Option<Language>) -> Target {
        let mut target = match &self.described {
            Some(name) => Target::described(name),
            None if self.command.is_empty() => default.into(),
            None if self.adapter => Target::adapter(&self.command),
            None => Target::command(&self.command),
        };
        target.language = language.or(target.language);
        if let Some(features) = &self.features {
            let names = features.iter().map(|name| name.trim());
            target = target.features(names.filter(|name| !name.is_empty() && *name != "none"));
        }
        // Our own engines count their steps, and need no clock.
        if let Some(timeout) = self.timeout.filter(|_| self.names_one()) {
            target = target.timeout(timeout);
        }
        if let Some(name) = &self.name {
            target = target.name(name);
        }
        if let Some(version) = &self.impl_version {
            target = target.version(version);
        }
        if let Some(max_reply) = self.max_reply {
            target = target.max_reply(max_reply);
        }
        target
    }

    /// The target, with a command taken for an adapter.
    pub(super) fn as_adapter(&self) -> Target {
        Self { adapter: true, ..self.clone() }.target(Target::model(), None)
    }

    /// The words that name the same implementation again, which must come last on a command line.
    pub(super) fn words(&self) -> Vec<OsString> {
        let mut words = Vec::new();
        words.extend(self.features.as_ref().map(|it| format!("--features={}", it.join(","))));
        words.extend(self.timeout.map(|it| format!("--timeout={}ms", it.as_millis().max(1))));
        words.extend(self.max_reply.map(|it| format!("--max-reply={it}")));
        words.extend(self.adapter.then(|| "--adapter".to_owned()));
        words.extend(self.described.as_ref().map(|_| "--impl".to_owned()));
        words.extend(self.command.first().map(|_| "--".to_owned()));
        let described = self.described.as_ref().map(|it| as_argument(it.as_ref()));
        words.into_iter().map(OsString::from).chain(described).chain(self.command.clone()).collect()
    }

    /// What [`words`](Self::words) need in order to work elsewhere.
    pub(super) fn needs(&self) -> Needs {
        let of_command = || Needs { folder: !self.command.is_empty(), variables: Vec::new() };
        self.described.as_deref().map_or_else(of_command, Needs::of)
    }
}

/// The flags of `test` and `fuzz`.
#[derive(Args, Clone)]
pub(super) struct RunFlags {
    /// How to render the results
    #[arg(long, value_enum, default_value = "text")]
    pub(super) format: Format,
    /// Write the results to FILE, in place of stdout
    #[arg(long, value_name = "FILE")]
    pub(super) out: Option<PathBuf>,
    /// How many programs run at once [default: one for each core]
    #[arg(long, short, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// Run only part K of N, counted from 1
    #[arg(long, value_name = "K/N")]
    shard: Option<Shard>,
    /// Fail on a different reading of an open point too, and compare the kinds of errors
    #[arg(long)]
    strict: bool,
    #[command(flatten)]
    pub(super) readings: ReadingsFlag,
    /// A file of known failures, which then pass; one that is gone fails
    #[arg(long, value_name = "FILE")]
    baseline: Option<PathBuf>,
    /// Make the baseline agree with this run, creating it if need be
    #[arg(long, requires = "baseline")]
    update_baseline: bool,
}

impl RunFlags {
    /// Fails before the run if its results could not be written after it, or would replace one
    /// of its `inputs`.
    pub(super) fn settings(&self, mut inputs: Inputs) -> Result<Settings> {
        let Self { out, jobs, shard, strict, baseline, update_baseline, readings, .. } =
            self.clone();
        inputs.extend(baseline.clone().map(|path| ("baseline", path)));
        inputs.extend(readings.pinned.clone().map(|path| ("readings", path)));
        check_output(out.as_deref(), inputs)?;
        Ok(Settings {
            strict,
            jobs: jobs.map(NonZeroUsize::get),
            shard,
            baseline,
            update_baseline,
            readings: readings.pinned,
        })
    }
}

/// Fails before a run if `--out` could not be written after it, or names one of `inputs`.
pub(super) fn check_output(out: Option<&Path>, inputs: Inputs) -> Result<()> {
    out.map_or(Ok(()), |out| {
        check_distinct("--out", out, inputs).and_then(|()| check_writable(out))
    })
}
