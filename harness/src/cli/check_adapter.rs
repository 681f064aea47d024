//! `somacheck check-adapter`

use std::fmt::Write;

use super::{
    Exit,
    options::{ImplementationFlags, LanguageFlag},
    output,
};
use crate::{
    error::{Error, Result},
    interrupt,
    report::style::{BAD, GOOD, OPEN},
    text::visible,
    tools::adapter_check,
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
    let Some(plan) = args.implementation.as_adapter().adapter_plan()? else {
        return Err(
            Error::new("no adapter was named").help("write: somacheck check-adapter -- COMMAND")
        );
    };
    let results = adapter_check::check(&plan.connector, args.language.chosen)?;
    if interrupt::requested() {
        return Ok(Exit::Failure);
    }
    let mut out = String::new();
    for it in &results {
        let (style, word, detail) = match &it.result {
            Ok(None) => (GOOD, "ok", None),
            Ok(Some(cost)) => (OPEN, "note", Some(cost)),
            Err(breach) => (BAD, "BREACH", Some(breach)),
        };
        let _ = writeln!(out, "{style}{word:6}{style:#} {}", it.rule);
        out.extend(detail.map(|detail| format!("       {}\n", visible(detail))));
    }
    let breaches = results.iter().filter(|it| it.result.is_err()).count();
    let _ = writeln!(out, "\n{} of {} checks passed", results.len() - breaches, results.len());
    output::print(&out)?;
    Ok(Exit::failure_if(breaches > 0))
}
