//! `somacheck schema`

use clap::ValueEnum;
use schemars::schema_for;

use super::{Exit, output};
use crate::{
    case::file::CaseFile,
    engine::process::description::Description,
    error::Result,
    protocol::{Greeting, Reply, WireRequest},
    report::json,
    results::stored::{StoredSearch, StoredTest},
};

#[derive(clap::Args)]
pub(super) struct Args {
    #[arg(value_enum)]
    name: Name,
}

#[derive(Clone, Copy, ValueEnum)]
enum Name {
    /// A case file
    Cases,
    /// A file that describes an implementation
    Implementation,
    /// An adapter's first line
    Greeting,
    /// A request to an adapter
    Request,
    /// An adapter's reply
    Reply,
    /// The output of `test --format json`
    Results,
    /// The output of `fuzz --format json`
    Findings,
}

pub(super) fn run(args: &Args) -> Result<Exit> {
    let schema = match args.name {
        Name::Cases => schema_for!(CaseFile),
        Name::Implementation => schema_for!(Description),
        Name::Greeting => schema_for!(Greeting),
        Name::Request => schema_for!(WireRequest),
        Name::Reply => schema_for!(Reply),
        Name::Results => schema_for!(StoredTest),
        Name::Findings => schema_for!(StoredSearch),
    };
    output::print(&json::pretty(&schema)).map(|()| Exit::Success)
}
