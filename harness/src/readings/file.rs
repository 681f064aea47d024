//! A file of readings, which pins an implementation to them.

use std::{collections::BTreeMap, path::Path};

use serde::Deserialize;
use somacheck_judge::{Language, Reading, RulingId};
use somacheck_model::Readings;

use super::{prediction::with_answer, profile::Profile};
use crate::{
    catalog::{Catalog, Ruling},
    error::{Error, Result},
    files::{MAX_FILE, parse_toml, place_in_toml, read_clean},
    language,
    text::{did_you_mean, quoted, visible},
};

/// The version of the format.
const FORMAT: u32 = 1;

/// The readings that a file pins.
#[derive(Clone, Default)]
pub(crate) struct Pins(BTreeMap<Language, BTreeMap<RulingId, Reading>>);

/// What must be understood before the rest is.
#[derive(Deserialize)]
struct Version {
    format: Option<u32>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Content {
    #[serde(rename = "format")]
    _format: Option<u32>,
    #[serde(default)]
    readings: BTreeMap<String, BTreeMap<String, String>>,
}

impl Pins {
    pub(crate) fn read(path: &Path) -> Result<Self> {
        let (name, text) = (path.display().to_string(), read_clean(path, MAX_FILE)?);
        let place = |error, keys: &[&str]| place_in_toml(error, &name, &text, keys);
        if let Some(format) = parse_toml::<Version>(&name, &text)?.format.filter(|&it| it != FORMAT)
        {
            let message =
                format!("{name} is in format {format}, and this somacheck reads {FORMAT}");
            return Err(place(Error::new(message).help("update somacheck"), &["format"]));
        }
        let mut pins = Self::default();
        for (key, answers) in parse_toml::<Content>(&name, &text)?.readings {
            let language =
                language::named(&key).map_err(|error| place(error, &["readings", &key]))?;
            for (ruling, answer) in answers {
                let pin = pin(language, &ruling, &answer)
                    .map_err(|it| place(it, &["readings", &key, &ruling]))?;
                pins.0
                    .entry(language)
                    .or_default()
                    .extend(pin.map(|it| (RulingId::new(ruling), it)));
            }
        }
        Ok(pins)
    }

    pub(crate) fn of(&self, language: Language) -> BTreeMap<RulingId, Reading> {
        self.0.get(&language).cloned().unwrap_or_default()
    }

    /// The model with the pinned answers, unless they are all the reference's.
    pub(crate) fn model(&self, language: Language) -> Option<Readings> {
        let choose = |model: Readings, (ruling, reading): (&RulingId, &Reading)| match reading {
            Reading::Answer(answer) => with_answer(&model, ruling, answer),
            _ => model,
        };
        let is_other = |(id, reading): &(&RulingId, &Reading)| {
            let own = Catalog::of(language).ruling(id).and_then(|it| it.answers.first());
            matches!(reading, Reading::Answer(answer) if own.is_some_and(|it| it.id != *answer))
        };
        let mut others = self.0.get(&language)?.iter().filter(is_other).peekable();
        others.peek().is_some().then(|| others.fold(Readings::default(), choose))
    }
}

/// `None` for spellings, which are learnt in any case.
fn pin(language: Language, id: &str, answer: &str) -> Result<Option<Reading>> {
    let catalog = Catalog::of(language);
    let Some(ruling) = catalog.ruling(id) else {
        let ids = catalog.rulings.iter().map(|it| it.id.as_str());
        let help = did_you_mean(id, ids, "`somacheck readings` lists the rulings");
        return Err(Error::new(format!("{language} has no ruling {}", quoted(id))).help(help));
    };
    match answer {
        _ if ruling.answer(answer).is_some() => Ok(Some(Reading::Answer(answer.to_owned()))),
        "own" => Ok(Some(Reading::Own)),
        "learnt" if !ruling.spellings.is_empty() => Ok(None),
        _ => {
            let ids: Vec<_> = ruling.answers.iter().map(|it| it.id.as_str()).collect();
            Err(Error::new(format!("{id} has no answer {}", quoted(answer))).help(format!(
                "its answers are {}; write \"own\" for one that is not listed",
                ids.join(", ")
            )))
        }
    }
}

/// The readings that were found for the implementation `name`, as a commented file.
pub(crate) fn to_toml<'a>(
    name: &str,
    profiles: impl Iterator<Item = (Language, &'a Profile)>,
) -> String {
    let mut text = format!(
        "# How {} answers the points that the text leaves open.\n\
         # `--readings FILE` holds an implementation to these answers. A ruling that is left out is\n\
         # found by running. \"own\" is an answer that is not listed: what it can affect is not compared.\n\
         format = {FORMAT}\n",
        visible(name)
    );
    for (language, profile) in profiles {
        text += &format!("\n[readings.\"{language}\"]\n");
        let observed = profile.observed();
        text.extend(
            profile.catalog().rulings.iter().map(|it| entry(it, observed.get(&it.id).copied())),
        );
    }
    text
}

fn entry(ruling: &Ruling, reading: Option<&Reading>) -> String {
    let answers = ruling.answers.iter().map(|it| format!("#   {}: {}\n", it.id, it.text));
    let id = &ruling.id;
    let line = match reading {
        None => format!("# {id} was not observed"),
        Some(Reading::Unexplained) => {
            format!("{id} = \"own\"  # unexplained: no listed answer fits")
        }
        Some(Reading::Learnt) => format!("{id} = \"learnt\"  # its own spellings"),
        Some(reading) => format!("{id} = \"{reading}\""),
    };
    format!("\n# {}\n{}{line}\n", ruling.question, answers.collect::<String>())
}
