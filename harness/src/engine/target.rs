//! An implementation as the user names it, before it is started.

#[cfg(feature = "cli")]
use std::ffi::OsString;
use std::{sync::Arc, time::Duration};

use somacheck_judge::{FeatureId, Language};

#[cfg(feature = "cli")]
use super::process::{
    child,
    invocation::{Invocation, Plan},
};
use super::{
    backend::{Backend, InProcess, Kind, Plain},
    detect,
    implementation::{DEFAULT_TIMEOUT, Implementation},
    model::Model,
    runner::Runner,
    running::Engine,
};
use crate::{catalog::Catalog, error::Result, text::strings};

/// An implementation to test, and what is said about it. Any [`Implementation`] converts into one.
#[derive(Clone)]
#[must_use]
pub struct Target {
    source: Source,
    pub(crate) language: Option<Language>,
    features: Option<Vec<String>>,
    /// The features that the user's cases name and no suite has.
    own_features: Vec<String>,
    timeout: Option<Duration>,
    name: Option<String>,
    version: Option<String>,
    max_reply: usize,
}

#[derive(Clone)]
enum Source {
    InProcess(Arc<dyn Implementation + Send>),
    #[cfg(feature = "cli")]
    Process(Invocation),
}

impl<I: Implementation + Send + 'static> From<I> for Target {
    fn from(implementation: I) -> Self {
        Self::new(Source::InProcess(Arc::new(implementation)))
    }
}

impl Target {
    fn new(source: Source) -> Self {
        Self {
            source,
            language: None,
            features: None,
            own_features: Vec::new(),
            timeout: None,
            name: None,
            version: None,
            max_reply: 64 << 20,
        }
    }

    /// The model: a second implementation of both SOMA editions, which shares no code with the
    /// reference.
    pub fn model() -> Self {
        Model::default().into()
    }

    /// Tests it in this language alone.
    pub fn language(self, language: Language) -> Self {
        Self { language: Some(language), ..self }
    }

    /// Its optional features, in place of those that it states or that are detected.
    pub fn features(self, features: impl IntoIterator<Item = impl ToString>) -> Self {
        Self { features: Some(strings(features)), ..self }
    }

    /// Lets it be said to have each of `features`, though no suite does.
    pub(crate) fn knowing<'a>(self, features: impl Iterator<Item = &'a FeatureId>) -> Self {
        let own = features.filter(|id| !Catalog::is_suite_feature(id));
        Self { own_features: strings(own), ..self }
    }

    /// The time for one program. For a command the default is 5 seconds.
    ///
    /// An [`Implementation`] has none unless it is given one. Each program then runs on a thread
    /// of its own, which is left running if it does not end.
    pub fn timeout(self, timeout: Duration) -> Self {
        Self { timeout: Some(timeout), ..self }
    }

    pub(crate) fn timeout_or(self, default: Duration) -> Self {
        Self { timeout: self.timeout.or(Some(default)), ..self }
    }

    /// Its name in the results.
    pub fn name(self, name: impl Into<String>) -> Self {
        Self { name: Some(name.into()), ..self }
    }

    /// Its version in the results, in place of the one that it states.
    pub fn version(self, version: impl Into<String>) -> Self {
        Self { version: Some(version.into()), ..self }
    }

    /// Starts it, and finds its languages and features.
    ///
    /// # Errors
    ///
    /// If it does not start, or has no language that somacheck knows.
    pub fn start(&self) -> Result<Engine> {
        detect::check_feature_names(
            self.features.as_deref().unwrap_or_default(),
            &self.own_features,
        )?;
        match &self.source {
            Source::InProcess(implementation) => {
                let implementation = Arc::clone(implementation);
                let backend = InProcess { implementation, is_timed: self.timeout.is_some() };
                self.identify(Box::new(backend), self.timeout.unwrap_or(DEFAULT_TIMEOUT))
            }
            #[cfg(feature = "cli")]
            Source::Process(invocation) => {
                let plan = invocation.plan(self.timeout, self.max_reply)?;
                let timeout = plan.connector.timeout;
                let (backend, files) = plan.start()?;
                let mut engine = self.identify(backend, timeout)?;
                (engine.max_jobs, engine.files) = (child::max_jobs(), files);
                Ok(engine)
            }
        }
    }

    /// Starts `implementation` as if it were a plain command.
    pub(crate) fn plain(
        implementation: Arc<dyn Implementation + Send>,
        language: Language,
    ) -> Result<Engine> {
        Self::model().language(language).identify(Box::new(Plain(implementation)), DEFAULT_TIMEOUT)
    }

    fn identify(&self, backend: Box<dyn Backend>, timeout: Duration) -> Result<Engine> {
        let identity = backend.identity();
        let runner = Runner::new(backend, timeout);
        let is_own = |name: &&String| self.own_features.contains(name);
        // A list of the user's own features alone adds to those of the suites.
        let given = self.features.as_deref();
        let given = given.filter(|it| it.is_empty() || !it.iter().all(|name| is_own(&name)));
        let stated = given.or(identity.features.as_deref());
        let own = stated.into_iter().flatten().chain(self.features.iter().flatten());
        let own_features = own.filter(is_own).map(|name| FeatureId::new(name.clone())).collect();
        let with_features = |language| Ok((language, detect::features(&runner, language, stated)?));
        let languages = detect::languages(&runner, &identity, self.language)?;
        let capabilities = languages.into_iter().map(with_features).collect::<Result<_>>()?;
        let name = self.name.clone().unwrap_or(identity.name);
        let version = self.version.clone().or(identity.version);
        let mut engine = Engine::new(runner, name, version, capabilities);
        engine.own_features = own_features;
        engine.takes_bytes = identity.takes_bytes || engine.kind() == Kind::Command;
        Ok(engine)
    }
}

#[cfg(feature = "cli")]
impl Target {
    /// A plain command. The program goes to its stdin, or into a file whose path replaces `{}`.
    pub fn command(words: impl IntoIterator<Item = impl Into<OsString>>) -> Self {
        let words = words.into_iter().map(Into::into).collect();
        Self::new(Source::Process(Invocation::Command(words)))
    }

    /// A command that speaks the adapter protocol.
    pub fn adapter(words: impl IntoIterator<Item = impl Into<OsString>>) -> Self {
        let words = words.into_iter().map(Into::into).collect();
        Self::new(Source::Process(Invocation::Adapter(words)))
    }

    /// A built-in description, such as `soma-py`, or the one in a TOML file.
    pub fn described(name_or_file: impl Into<OsString>) -> Self {
        Self::new(Source::Process(Invocation::Described(name_or_file.into())))
    }

    /// The most bytes in an adapter's reply. The default is 64 MiB.
    pub fn max_reply(self, max_reply: usize) -> Self {
        Self { max_reply, ..self }
    }

    /// How to start it, if it is an adapter.
    pub(crate) fn adapter_plan(&self) -> Result<Option<Plan>> {
        let Source::Process(invocation) = &self.source else { return Ok(None) };
        Ok(Some(invocation.plan(self.timeout, self.max_reply)?).filter(|plan| plan.is_adapter))
    }
}
