//! The suites' `rulings.toml`, as far as the model's tests read it.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use serde::Deserialize;
use somacheck_model::Edition;

#[derive(Deserialize)]
pub(crate) struct Catalog {
    #[serde(rename = "feature")]
    pub(crate) features: Vec<Feature>,
    #[serde(rename = "ruling")]
    pub(crate) rulings: Vec<Ruling>,
}

#[derive(Deserialize)]
pub(crate) struct Feature {
    pub(crate) id: String,
    pub(crate) group: Option<String>,
    pub(crate) word: Option<String>,
    pub(crate) probe: Option<String>,
}

#[derive(Deserialize)]
pub(crate) struct Ruling {
    pub(crate) id: String,
    pub(crate) answers: Vec<Answer>,
    #[serde(default)]
    pub(crate) probes: Vec<Probe>,
    #[serde(default)]
    pub(crate) spellings: BTreeMap<String, String>,
}

#[derive(Deserialize)]
pub(crate) struct Answer {
    pub(crate) id: String,
    #[serde(default)]
    pub(crate) source: Vec<String>,
    pub(crate) basis: Option<String>,
    #[serde(default)]
    pub(crate) varies: bool,
}

#[derive(Deserialize)]
pub(crate) struct Probe {
    pub(crate) program: String,
    #[serde(default)]
    pub(crate) stdin: String,
    #[serde(default)]
    pub(crate) files: BTreeMap<String, String>,
    #[serde(default)]
    pub(crate) al: bool,
}

/// Each edition with its catalog.
pub(crate) fn all() -> [(Edition, Catalog); 2] {
    [(Edition::V1_0, of("soma-1.0")), (Edition::V1_1, of("soma-1.1"))]
}

pub(crate) fn of(suite: &str) -> Catalog {
    let suites = Path::new(env!("CARGO_MANIFEST_DIR")).join("../suites");
    let text = fs::read_to_string(suites.join(suite).join("rulings.toml")).unwrap();
    toml::from_str(&text).unwrap()
}
