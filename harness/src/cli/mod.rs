//! The command line. Each command is one module, with its arguments and a `run`.

mod adapter;
mod check_adapter;
mod compare;
mod completions;
mod coverage;
mod diff;
mod distil;
mod exit;
mod explain;
mod export;
mod fuzz;
mod import;
mod limits;
mod list;
mod options;
mod output;
mod progress;
mod readings;
mod report;
mod rerun;
mod run;
mod schema;
mod selection;
mod shell;
mod test;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};
use exit::Exit;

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
2 could not run, or judged too little; 3 a limit was reached.";

#[derive(Subcommand)]
enum Command {
    /// Run the conformance suite, or your own cases, on an implementation
    Test(test::Args),
    /// Search for programs on which an implementation differs from the reference
    Fuzz(fuzz::Args),
    /// Compare an implementation with the reference on your programs, and shrink each difference
    Diff(diff::Args),
    /// Show what was mended, broken or changed from one file of results to another
    Compare(compare::Args),
    /// Find how an implementation answers each point that the text leaves open
    Readings(readings::Args),
    /// Run a program on the reference
    Run(run::Args),
    /// Serve the references through the adapter protocol
    Adapter,
    /// Render results as a static site
    Report(report::Args),
    /// Show each clause and ruling against the cases that cover it
    Coverage(coverage::Args),
    /// Explain a clause, a ruling, a feature or a case
    Explain(explain::Args),
    /// List the ids of cases
    List(list::Args),
    /// Write the embedded suites as files
    Export(export::Args),
    /// Make the generated tier of the suites again
    Distil(distil::Args),
    /// Convert `) TEST:` files into case files
    Import(import::Args),
    /// Check that an adapter keeps to the protocol
    CheckAdapter(check_adapter::Args),
    /// Print the JSON Schema of a file or a message
    Schema(schema::Args),
    /// Print a script that completes these commands in a shell
    Completions(completions::Args),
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
        Command::Fuzz(args) => fuzz::run(&args),
        Command::Diff(args) => diff::run(&args),
        Command::Compare(args) => compare::run(&args),
        Command::Readings(args) => readings::run(&args),
        Command::Run(args) => run::run(&args),
        Command::Adapter => adapter::run(),
        Command::Report(args) => report::run(&args),
        Command::Coverage(args) => coverage::run(&args),
        Command::Explain(args) => explain::run(&args),
        Command::List(args) => list::run(&args),
        Command::Export(args) => export::run(&args),
        Command::Distil(args) => distil::run(&args),
        Command::Import(args) => import::run(&args),
        Command::CheckAdapter(args) => check_adapter::run(&args),
        Command::Schema(args) => schema::run(&args),
        Command::Completions(args) => completions::run(&args, Cli::command()),
    }
}
