//! The implementation under test, with the languages and features that it turned out to have.

use std::{ffi::OsString, path::Path, time::Duration};

use tempfile::TempDir;

use super::{
    Identity, Implementation, Program, Request,
    adapter::{Adapter, Connector},
    description,
    plain::{Patterns, Plain},
    process::Launch,
    reference::Reference,
    run_guarded,
};
use crate::{
    error::{Error, Result},
    language::{self, Language},
    outcome::{Outcome, Status},
    text::{clip, did_you_mean, quoted, visible},
    verdict::describe_ending,
};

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

/// A language that the subject implements.
#[derive(Clone)]
pub(crate) struct Ability {
    pub(crate) language: &'static dyn Language,
    pub(crate) features: Vec<String>,
}

/// An implementation that is ready to be tested.
pub(crate) struct Subject {
    implementation: Box<dyn Implementation + Send>,
    pub(crate) name: String,
    pub(crate) version: Option<String>,
    /// At least one.
    pub(crate) abilities: Vec<Ability>,
    _unpacked: Option<TempDir>,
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

    fn plan(&self, settings: &Settings) -> Result<Option<Plan>> {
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
struct Plan {
    launch: Launch,
    is_adapter: bool,
    timeout: Duration,
    patterns: Patterns,
    identity: Identity,
    unpacked: Option<TempDir>,
}

/// A command without its folders, which differ from one machine to the next.
fn name_of(words: &[OsString]) -> String {
    let words = words.iter().filter(|word| *word != "{}");
    let short = words.map(|word| Path::new(word).file_name().unwrap_or(word).to_string_lossy());
    clip(&short.collect::<Vec<_>>().join(" "), 60)
}

impl Subject {
    /// Starts the chosen implementation, and finds what it implements.
    pub(crate) fn start(choice: &Choice, settings: &Settings) -> Result<Self> {
        let Some(plan) = choice.plan(settings)? else {
            return Self::of(Box::new(Reference), settings);
        };
        let known = plan.identity;
        let subject = if plan.is_adapter {
            let connector = Connector {
                launch: plan.launch,
                timeout: plan.timeout,
                max_reply: settings.max_reply,
            };
            let adapter = Adapter::connect(connector)?;
            let own = adapter.identity();
            let identity = Identity {
                name: if known.name.is_empty() { own.name } else { known.name },
                version: known.version.or(own.version),
                languages: if known.languages.is_empty() { own.languages } else { known.languages },
                features: known.features.or(own.features),
            };
            Self::identified(Box::new(adapter), identity, settings)?
        } else {
            let named = known.languages.first().map(|name| language::named(name)).transpose()?;
            let plain = Plain::new(known.clone(), plan.launch, plan.timeout, plan.patterns)?;
            let language = settings.language.or(named);
            let language =
                language.map_or_else(|| detect_language(&plain), |l| smoke_test(&plain, l))?;
            let identity = Identity { languages: vec![language.name().to_owned()], ..known };
            Self::identified(Box::new(plain), identity, settings)?
        };
        Ok(Self { _unpacked: plan.unpacked, ..subject })
    }

    /// An implementation in this process.
    pub(crate) fn of(
        implementation: Box<dyn Implementation + Send>,
        settings: &Settings,
    ) -> Result<Self> {
        let identity = implementation.identity();
        Self::identified(implementation, identity, settings)
    }

    fn identified(
        implementation: Box<dyn Implementation + Send>,
        identity: Identity,
        settings: &Settings,
    ) -> Result<Self> {
        let languages = languages_of(&*implementation, &identity, settings.language)?;
        check_features(settings.features.as_deref().unwrap_or_default())?;
        let stated = settings.features.as_ref().or(identity.features.as_ref());
        let abilities = languages.into_iter().map(|language| {
            let present = language.catalog().features.iter().filter(|feature| match stated {
                Some(stated) => stated.contains(&feature.id),
                None => prints_one(&run_source(&*implementation, language, &feature.probe)),
            });
            Ability { language, features: present.map(|feature| feature.id.clone()).collect() }
        });
        Ok(Self {
            abilities: abilities.collect(),
            implementation,
            name: settings.name.clone().unwrap_or(identity.name),
            version: identity.version,
            _unpacked: None,
        })
    }

    pub(crate) fn run(&self, request: &Request<'_>) -> Outcome {
        run_guarded(&*self.implementation, request)
    }

    pub(crate) fn ability(&self, language: &dyn Language) -> Option<&Ability> {
        self.abilities.iter().find(|ability| ability.language.name() == language.name())
    }

    /// One line with its name, languages and features.
    pub(crate) fn introduction(&self) -> String {
        let abilities = self.abilities.iter().map(|ability| {
            let features = Some(ability.features.join(", ")).filter(|list| !list.is_empty());
            format!(
                "{} (features: {})",
                ability.language.name(),
                features.as_deref().unwrap_or("none")
            )
        });
        format!("{}: {}", visible(&self.name), abilities.collect::<Vec<_>>().join(", "))
    }
}

fn languages_of(
    implementation: &dyn Implementation,
    identity: &Identity,
    chosen: Option<&'static dyn Language>,
) -> Result<Vec<&'static dyn Language>> {
    if identity.languages.is_empty() {
        return Ok(vec![chosen.map_or_else(|| detect_language(implementation), Ok)?]);
    }
    let mut languages = language::chosen_or_all(chosen);
    let wanted = languages.iter().map(|language| language.name()).collect::<Vec<_>>().join(" or ");
    languages.retain(|language| identity.languages.iter().any(|name| name == language.name()));
    if languages.is_empty() {
        let (name, own) = (quoted(&identity.name), quoted(&identity.languages.join(", ")));
        return Err(Error::new(format!("{name} implements {own}, and not {wanted}")));
    }
    Ok(languages)
}

fn check_features(features: &[String]) -> Result<()> {
    let known = || language::ALL.iter().flat_map(|language| language.catalog().feature_ids());
    match features.iter().find(|feature| !known().any(|id| id == *feature)) {
        Some(feature) => {
            let all = format!("the features are {}", known().collect::<Vec<_>>().join(", "));
            Err(Error::new(format!("unknown feature {}", quoted(feature))).help(did_you_mean(
                feature,
                known(),
                &all,
            )))
        }
        None => Ok(()),
    }
}

fn run_source(
    implementation: &dyn Implementation,
    language: &'static dyn Language,
    source: &str,
) -> Outcome {
    run_guarded(implementation, &Request::new(&Program::new(language, source)))
}

fn prints_one(outcome: &Outcome) -> bool {
    outcome.status == Status::Halt && outcome.stdout.as_ref().is_none_or(|text| text.trim() == "1")
}

fn smoke_test(
    implementation: &dyn Implementation,
    language: &'static dyn Language,
) -> Result<&'static dyn Language> {
    let source = language.samples().smoke_test;
    let outcome = run_source(implementation, language, source);
    if prints_one(&outcome) {
        return Ok(language);
    }
    let (ending, stdout) = (describe_ending(&outcome), quoted(&outcome.stdout.unwrap_or_default()));
    let error = Error::new(format!(
        "this command cannot be tested: `{source}` must print 1 and exit with 0"
    ))
    .help(format!("it printed {stdout}, and ended with {ending}"));
    Err(if stdout.contains("\"protocol\"") {
        error.help("it greets like an adapter: add --adapter")
    } else {
        error.help(
            "the program goes to its stdin; if it wants a file, write {} in that argument's place",
        )
    })
}

/// The language most of whose fingerprints it shows, so that one fault does not mislead.
fn detect_language(implementation: &dyn Implementation) -> Result<&'static dyn Language> {
    let mut smoke_results: Vec<(&str, Result<_>)> = Vec::new();
    let mut best = None;
    for &language in language::ALL {
        let source = language.samples().smoke_test;
        if smoke_results.iter().all(|(tried, _)| *tried != source) {
            smoke_results.push((source, smoke_test(implementation, language)));
        }
        if smoke_results.iter().any(|(tried, result)| *tried == source && result.is_ok()) {
            let shown = language.samples().fingerprints.iter();
            let score = shown
                .filter(|source| prints_one(&run_source(implementation, language, source)))
                .count();
            if best.is_none_or(|(_, best)| score > best) {
                best = Some((language, score));
            }
        }
    }
    best.map_or_else(|| smoke_results.swap_remove(0).1, |(language, _)| Ok(language))
}
