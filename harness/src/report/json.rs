//! Results, and anything else, as JSON.

use serde::Serialize;

use crate::results::{
    Results,
    stored::{StoredSearch, StoredTest},
};

impl Results {
    /// What `--format json` writes, and `somacheck report` reads.
    pub fn to_json(&self) -> String {
        match self.search {
            Some(search) => pretty(&StoredSearch::new(self, search)),
            None => pretty(&StoredTest::new(self)),
        }
    }
}

pub(crate) fn pretty(value: &impl Serialize) -> String {
    finish(serde_json::to_string_pretty(value))
}

pub(crate) fn one_line(value: &impl Serialize) -> String {
    finish(serde_json::to_string(value))
}

fn finish(text: serde_json::Result<String>) -> String {
    // serde_json leaves DEL as it is, and the stream that strips colours would drop it.
    text.expect("results hold only what JSON can").replace('\u{7f}', "\\u007f") + "\n"
}
