//! `somacheck readings`

use std::path::PathBuf;

use super::{
    Exit,
    options::{ImplementationFlags, LanguageFlag, check_output},
    output,
};
use crate::{
    engine::reference::Reference,
    error::Result,
    files::write_atomically,
    interrupt, parallel,
    readings::{Pins, Profiles, to_toml},
    text::counted,
};

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    language: LanguageFlag,
    /// Write the readings to FILE, in place of stdout
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    #[command(flatten)]
    implementation: ImplementationFlags,
}

pub(super) fn run(args: &Args) -> Result<Exit> {
    check_output(args.out.as_deref(), args.implementation.inputs())?;
    interrupt::catch();
    let engine = args.implementation.target(Reference, args.language.chosen).start()?;
    let profiles = Profiles::new(Pins::default(), parallel::cores().min(engine.max_jobs), None);
    let found: usize =
        engine.languages().map(|it| profiles.get(&engine, it)).map(|it| it.observed().len()).sum();
    if interrupt::requested() {
        return Ok(Exit::Failure);
    }
    let text = to_toml(&engine.name, profiles.known());
    match &args.out {
        Some(path) => write_atomically(path, text.as_bytes())?,
        None => output::print(&text)?,
    }
    output::note(&format!("observed {} of {engine}", counted(found, "reading")));
    Ok(Exit::Success)
}
