//! The implementation under test, with the languages and features that it turned out to have.

use tempfile::TempDir;

use super::{
    Choice, Identity, Implementation, Request, Settings,
    adapter::{Adapter, Connector},
    detect::{detect_language, has_feature, smoke_test},
    plain::Plain,
    reference::Reference,
    run_guarded,
};
use crate::{
    error::{Error, Result},
    language::{self, Language},
    outcome::Outcome,
    text::{did_you_mean, quoted, visible},
};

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
                None => has_feature(&*implementation, language, feature),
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
