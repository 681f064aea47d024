//! The flags that several commands share.

use std::{ffi::OsString, num::NonZeroUsize, path::PathBuf, thread, time::Duration};

use clap::{
    Args,
    builder::{PossibleValuesParser, TypedValueParser},
};

use super::output;
use crate::{
    baseline::Baseline,
    duration,
    error::{Error, Result},
    implementation::{Choice, Settings, Subject},
    interrupt,
    language::{self, Language},
    limits::parse_size,
    report::Format,
    shard::Shard,
};

/// `--lang`.
#[derive(Args, Clone)]
pub(super) struct LanguageFlag {
    /// The language
    #[arg(long = "lang", value_name = "L", value_parser = language_parser())]
    pub(super) chosen: Option<&'static dyn Language>,
}

fn language_parser() -> impl TypedValueParser<Value = &'static dyn Language> {
    PossibleValuesParser::new(language::names()).try_map(|name| language::named(&name))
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
    /// The most bytes in an adapter's reply
    #[arg(long, value_name = "N", value_parser = parse_size, default_value = "64M")]
    max_reply: usize,
    /// The command to test. The program goes to its stdin, or into a file where an argument is {}
    #[arg(last = true)]
    command: Vec<OsString>,
}

impl ImplementationFlags {
    pub(super) fn choice(&self) -> Choice {
        match &self.described {
            Some(name) => Choice::Described(name.clone()),
            None if self.command.is_empty() => Choice::Reference,
            None if self.adapter => Choice::Adapter(self.command.clone()),
            None => Choice::Plain(self.command.clone()),
        }
    }

    pub(super) fn settings(&self, language: Option<&'static dyn Language>) -> Settings {
        let listed = |features: &Vec<String>| {
            let names = features.iter().map(|name| name.trim().to_owned());
            names.filter(|name| !name.is_empty() && name != "none").collect()
        };
        Settings {
            language,
            features: self.features.as_ref().map(listed),
            timeout: self.timeout,
            max_reply: self.max_reply,
            name: self.name.clone(),
        }
    }

    /// Starts the implementation, and says what it turned out to implement.
    pub(super) fn start(&self, language: Option<&'static dyn Language>) -> Result<Subject> {
        interrupt::catch();
        let choice = self.choice();
        let subject = Subject::start(&choice, &self.settings(language))?;
        if !matches!(choice, Choice::Reference) {
            output::note(&format!("testing {}", subject.introduction()));
        }
        Ok(subject)
    }

    /// The words that name the same implementation again, which must come last on a command line.
    pub(super) fn words(&self) -> Vec<String> {
        let features =
            self.features.as_ref().map(|features| format!("--features={}", features.join(",")));
        let timeout =
            self.timeout.map(|timeout| format!("--timeout={}ms", timeout.as_millis().max(1)));
        features.into_iter().chain(timeout).chain(self.choice().words()).collect()
    }
}

/// The flags of `test` and `fuzz`.
#[derive(Args, Clone)]
pub(super) struct CampaignFlags {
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
    pub(super) shard: Option<Shard>,
    /// Fail on a different reading of an open point too, and compare the kinds of errors
    #[arg(long)]
    pub(super) strict: bool,
    /// A file of known failures, which then pass; one that is gone fails
    #[arg(long, value_name = "FILE")]
    baseline: Option<PathBuf>,
    /// Make the baseline agree with this run, creating it if need be
    #[arg(long, requires = "baseline")]
    pub(super) update_baseline: bool,
}

impl CampaignFlags {
    /// Fails before the run if its results could not be written after it.
    pub(super) fn check_out(&self) -> Result<()> {
        self.out.as_deref().map_or(Ok(()), crate::files::check_writable)
    }

    /// Reads the baseline. Call this before the run, so that a mistake in it shows at once.
    pub(super) fn baseline(&self) -> Result<Option<Baseline>> {
        let Some(path) = &self.baseline else { return Ok(None) };
        let resolved =
            |path: &PathBuf| path.canonicalize().or_else(|_| std::path::absolute(path)).ok();
        if self.out.as_ref().is_some_and(|out| resolved(out) == resolved(path)) {
            return Err(Error::new("--out names the baseline, which the results would replace"));
        }
        Baseline::open(path, self.update_baseline).map(Some)
    }

    pub(super) fn jobs(&self) -> usize {
        self.jobs.map_or_else(cores, NonZeroUsize::get)
    }
}

pub(super) fn cores() -> usize {
    thread::available_parallelism().map_or(1, NonZeroUsize::get)
}
