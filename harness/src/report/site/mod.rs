//! A static site that sets the results of several implementations side by side.
//!
//! Every page is complete without its script, and links only to files beside it.

mod badge;
mod case;
mod cause;
mod collection;
mod filter;
mod graph;
mod history;
mod implementation;
mod layout;
mod listing;
mod matrix;
mod names;
mod overview;
mod record;
mod rulings;

use std::path::PathBuf;

pub(crate) use collection::collect;
pub(crate) use layout::{GENERATOR, INDEX};
use layout::{RULINGS, SCRIPT, STYLE};
use listing::Listing;
pub(crate) use record::Record;

/// Each file of the site, after its path. The front page comes last, so that a site whose
/// writing was cut short has no new link to a missing page.
pub(crate) fn files(records: &[Record]) -> Vec<(PathBuf, String)> {
    let listings = Listing::all(records);
    let mut files = vec![
        (STYLE.to_owned(), include_str!("somacheck.css").to_owned()),
        (SCRIPT.to_owned(), include_str!("somacheck.js").to_owned()),
    ];
    for listing in &listings {
        files
            .extend(badge::all(listing).into_iter().map(|badge| (badge.path.clone(), badge.svg())));
        files.extend(implementation::files(listing, None));
        files
            .extend(listing.earlier.iter().flat_map(|it| implementation::files(it, Some(listing))));
    }
    files.push((RULINGS.to_owned(), rulings::page(&listings)));
    files.push((INDEX.to_owned(), overview::page(&listings)));
    files.into_iter().map(|(path, text)| (path.into(), text)).collect()
}
