//! An SVG badge for each language of each implementation.

use maud::{Markup, html};

use super::{layout::line, listing::Listing, names::file_slugs};
use crate::results::Summary;

/// The width allowed for a character, and the space around a text, in pixels.
const CHARACTER: f32 = 6.4;
const PADDING: usize = 12;

/// A language, and how an implementation does in it.
pub(super) struct Badge {
    pub(super) path: String,
    label: String,
    value: String,
    colour: &'static str,
}

pub(super) fn all(listing: &Listing<'_>) -> Vec<Badge> {
    let slugs = file_slugs(listing.languages.iter().copied());
    let badge = |(language, slug): (&&str, String)| {
        let Summary { pass, fail, known, unexplained, .. } =
            Summary::of(listing.record.cases_in(language)).standing();
        // A known failure keeps CI green, but it is a failure to conform.
        let (value, colour) = match fail + known {
            0 if !listing.record.is_whole_in(language) => {
                (format!("{pass} passed, partial"), "#6a6a6a")
            }
            0 if unexplained > 0 => {
                (format!("{pass} passed, {unexplained} unexplained"), "#8a6100")
            }
            0 if pass == 0 => ("none passed".to_owned(), "#6a6a6a"),
            0 => (format!("{pass} passed"), "#1a7f37"),
            failed => (format!("{pass} passed, {failed} failed"), "#c0262d"),
        };
        let path = format!("badges/{}.{slug}.svg", listing.slug);
        Badge { path, label: line(language), value, colour }
    };
    listing.languages.iter().zip(slugs).map(badge).collect()
}

impl Badge {
    /// Markdown that shows it and links to `page`. The script puts the site's address for `SITE`.
    pub(super) fn snippet(&self, page: &str) -> String {
        format!("[![somacheck](SITE/{})](SITE/{page})", self.path)
    }

    /// What it says.
    pub(super) fn text(&self) -> String {
        format!("{}: {}", self.label, self.value)
    }

    pub(super) fn svg(&self) -> String {
        let (left, right) = (width(&self.label), width(&self.value));
        let svg = html! {
            svg xmlns="http://www.w3.org/2000/svg" width=(left + right) height="20" role="img"
                aria-label=(self.text()) {
                title { (self.text()) }
                clipPath id="round" { rect width=(left + right) height="20" rx="3" {} }
                g clip-path="url(#round)" font-family="Verdana,DejaVu Sans,sans-serif"
                    font-size="11" {
                    (half(0, &self.label, "#444"))
                    (half(left, &self.value, self.colour))
                }
            }
        };
        svg.into_string() + "\n"
    }
}

fn width(text: &str) -> usize {
    (text.chars().count() as f32 * CHARACTER) as usize + PADDING
}

/// The text is fitted to its box, as the reader's font is not known.
fn half(x: usize, text: &str, colour: &str) -> Markup {
    html! {
        rect x=(x) width=(width(text)) height="20" fill=(colour) {}
        text x=(x + PADDING / 2) y="14" fill="#fff" textLength=(width(text) - PADDING)
            lengthAdjust="spacingAndGlyphs" { (text) }
    }
}
