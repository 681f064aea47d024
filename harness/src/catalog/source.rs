//! Lines of a published text.

use serde::Deserialize;

/// A text, at the revision whose lines are cited.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Document {
    pub(crate) title: String,
    url: String,
}

/// Written as `spec:905-910`, or `spec:905`.
#[derive(Debug, Deserialize)]
#[serde(try_from = "String")]
pub(crate) struct Source {
    pub(super) document: String,
    first: u32,
    last: u32,
}

impl TryFrom<String> for Source {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        let read = || {
            let (document, lines) = text.rsplit_once(':')?;
            let (first, last) = lines.split_once('-').unwrap_or((lines, lines));
            let (first, last) = (first.parse().ok()?, last.parse().ok()?);
            (1..=last).contains(&first).then(|| Self { document: document.to_owned(), first, last })
        };
        read().ok_or("a source is a document and its lines, as in \"spec:905-910\"")
    }
}

impl Source {
    pub(super) fn link(&self, document: &Document) -> String {
        format!("{}?plain=1#L{}-L{}", document.url, self.first, self.last)
    }
}
