//! `somacheck check-adapter`

use std::fmt::Write;

use super::{
    Exit,
    options::{ImplementationFlags, LanguageFlag},
    output,
};
use crate::{
    adapter_check,
    error::{Error, Result},
    implementation::Choice,
    interrupt,
    report::text::{BAD, GOOD, OPEN},
    text::visible,
};

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    language: LanguageFlag,
    #[command(flatten)]
    implementation: ImplementationFlags,
}

pub(super) fn run(args: &Args) -> Result<Exit> {
    interrupt::catch();
    let choice = match args.implementation.choice() {
        Choice::Plain(command) => Choice::Adapter(command),
        choice => choice,
    };
    let settings = args.implementation.settings(args.language.chosen);
    let Some((connector, _files)) = choice.connector(&settings)? else {
        return Err(
            Error::new("no adapter was named").help("write: somacheck check-adapter -- COMMAND")
        );
    };
    let findings = adapter_check::check(&connector, args.language.chosen)?;
    if interrupt::requested() {
        return Ok(Exit::Failure);
    }
    let mut out = String::new();
    for finding in &findings {
        let (style, word, detail) = match &finding.result {
            Ok(None) => (GOOD, "ok", None),
            Ok(Some(cost)) => (OPEN, "note", Some(cost)),
            Err(breach) => (BAD, "BREACH", Some(breach)),
        };
        let _ = writeln!(out, "{style}{word:6}{style:#} {}", finding.rule);
        out.extend(detail.map(|detail| format!("       {}\n", visible(detail))));
    }
    let breaches = findings.iter().filter(|finding| finding.result.is_err()).count();
    let _ = writeln!(out, "\n{} of {} checks passed", findings.len() - breaches, findings.len());
    output::print(&out)?;
    Ok(Exit::failure_if(breaches > 0))
}
