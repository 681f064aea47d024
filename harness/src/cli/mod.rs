//! The command line. Each command is one module, with its arguments and a `run`.

mod adapter;
mod coverage;
mod options;
mod output;
mod run;
mod selection;
mod test;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::{error::Result, interrupt};

/// The conformance suite and differential fuzzer for SOMA and SOF
#[derive(Parser)]
#[command(name = "somacheck", version, after_help = AFTER_HELP, max_term_width = 100)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

const AFTER_HELP: &str = "\
Start with:  somacheck test -- ./my-soma

Exit status: 0 conforms, or nothing found; 1 does not conform, findings, or a fatal error;
2 could not run; 3 a limit was reached.";

#[derive(Subcommand)]
enum Command {
    /// Run the conformance suite, or your own cases, on an implementation
    Test(test::Args),
    /// Run a program on the reference
    Run(run::Args),
    /// Serve the references through the adapter protocol
    Adapter,
    /// Show each clause and ruling against the cases that cover it
    Coverage(coverage::Args),
}

/// How a command that could run came out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Exit {
    Success = 0,
    /// The implementation does not conform, there are findings, or the program was fatal.
    Failure = 1,
    /// The reference reached a limit.
    Limit = 3,
}

impl Exit {
    fn failure_if(failed: bool) -> Self {
        if failed { Self::Failure } else { Self::Success }
    }
}

/// Runs the `somacheck` command on this process's arguments.
pub fn main() -> ExitCode {
    let result = dispatch(Cli::parse().command);
    if interrupt::requested() {
        output::note("interrupted");
        return ExitCode::from(interrupt::EXIT_STATUS);
    }
    match result {
        Ok(exit) => ExitCode::from(exit as u8),
        Err(error) => {
            output::note(&error.styled());
            ExitCode::from(2)
        }
    }
}

fn dispatch(command: Command) -> Result<Exit> {
    match command {
        Command::Test(args) => test::run(&args),
        Command::Run(args) => run::run(&args),
        Command::Adapter => adapter::run(),
        Command::Coverage(args) => coverage::run(&args),
    }
}
