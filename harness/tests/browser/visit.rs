//! Rendering results, and opening the site.

use std::{fs, path::Path, process::Command};

use serde_json::Value as Json;
use tempfile::TempDir;

use crate::chromium::{self, Chromium};

/// A rendered site, and a browser.
pub(crate) struct Visit {
    pub(crate) browser: Chromium,
    folder: TempDir,
}

impl Visit {
    pub(crate) fn of(results: &Json) -> Self {
        Self::of_all(std::slice::from_ref(results))
    }

    pub(crate) fn of_all(files: &[Json]) -> Self {
        let folder = TempDir::new().unwrap();
        let mut report = Command::new(env!("CARGO_BIN_EXE_somacheck"));
        report.args(["report", "--out", "."]).current_dir(&folder);
        for (number, results) in files.iter().enumerate() {
            fs::write(folder.path().join(format!("{number}.json")), results.to_string()).unwrap();
            report.arg(format!("{number}.json"));
        }
        assert!(report.output().unwrap().status.success());
        Self { browser: Chromium::start(&chromium::on_path().unwrap()), folder }
    }

    /// Opens a page, which must throw nothing and load only files that are there.
    pub(crate) fn open(&mut self, page: &str) -> &mut Chromium {
        let site = format!("file://{}/", self.folder.path().display());
        self.browser.open(&format!("{site}{page}"));
        for request in self.browser.events("Network.requestWillBeSent") {
            let url = request["request"]["url"].as_str().unwrap();
            assert!(url.starts_with(&site) || url.starts_with("data:"), "{page} loads {url}");
        }
        let failures = self.browser.events("Network.loadingFailed").into_iter();
        let mut faults: Vec<_> = failures.filter(|it| it["canceled"] != true).collect();
        faults.extend(self.browser.events("Runtime.exceptionThrown"));
        assert!(faults.is_empty(), "{page}: {faults:?}");
        &mut self.browser
    }

    /// Opens the first link that `selector` matches.
    pub(crate) fn follow(&mut self, selector: &str) -> &mut Chromium {
        let link = self
            .browser
            .eval(&format!("document.querySelector({selector:?}).getAttribute('href')"));
        self.open(link.as_str().unwrap())
    }
}

/// Results of the first release.
pub(crate) fn fixture() -> Json {
    read_fixture("results-1")
}

/// Results with causes, Cell graphs and a date.
pub(crate) fn with_causes() -> Json {
    read_fixture("results-1-causes")
}

fn read_fixture(name: &str) -> Json {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/fixtures/{name}.json"));
    serde_json::from_slice(&fs::read(path).unwrap()).unwrap()
}
