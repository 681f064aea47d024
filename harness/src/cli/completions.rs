//! `somacheck completions`

use clap_complete::Shell;

use super::{Exit, output};
use crate::error::Result;

#[derive(clap::Args)]
pub(super) struct Args {
    shell: Shell,
}

pub(super) fn run(args: &Args, mut command: clap::Command) -> Result<Exit> {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut command, "somacheck", &mut script);
    output::print(&String::from_utf8_lossy(&script)).map(|()| Exit::Success)
}
