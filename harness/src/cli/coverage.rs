//! `somacheck coverage`

use std::fmt::Write;

use clap::ValueEnum;

use super::{Exit, output, selection::SelectionFlags};
use crate::{
    error::Result,
    language,
    parallel::cores,
    report::{
        json,
        style::{BAD, STRONG},
    },
    text::{counted, visible},
    tools::coverage::{self, Coverage, Item},
};

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    selection: SelectionFlags,
    /// How to render the table; JSON lists each entry's cases
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    Text,
    Json,
}

pub(super) fn run(args: &Args) -> Result<Exit> {
    let languages = language::chosen_or_all(args.selection.language.chosen);
    let mut rest = args.selection.cases(&languages)?;
    let mut all = Vec::new();
    for name in languages.iter().map(|language| language.name()) {
        let cases: Vec<_> = rest.extract_if(.., |case| case.language().name() == name).collect();
        all.extend(
            cases.first().map(|first| coverage::measure(name, &first.catalog, &cases, cores())),
        );
    }
    output::print(&match args.format {
        Format::Text => all.iter().map(render).collect::<Vec<_>>().join("\n"),
        Format::Json => json::pretty(&all),
    })?;
    Ok(Exit::failure_if(all.iter().any(|coverage| !coverage.problems.is_empty())))
}

fn render(coverage: &Coverage) -> String {
    let Coverage { language, cases, clauses, rulings, problems } = coverage;
    let mut out = String::new();
    for (heading, entries) in [("clauses", clauses), ("rulings", rulings)] {
        let _ = writeln!(
            out,
            "{STRONG}{language} {heading}{STRONG:#}, with the cases that cite and pass through each"
        );
        let width = entries.iter().map(|entry| entry.id.len()).max().unwrap_or(0);
        for Item { id, text, cases, untestable } in entries {
            let (id, text) = (visible(id), visible(text));
            let _ = match untestable {
                Some(why) => writeln!(out, "    -  {id:width$}  untestable: {}", visible(why)),
                None => writeln!(out, "{:5}  {id:width$}  {text}", cases.len()),
            };
        }
        out.push('\n');
    }
    for problem in problems {
        let _ = writeln!(out, "{BAD}problem{BAD:#}: {}", visible(problem));
    }
    let covered = |entries: &[Item]| {
        let testable = entries.iter().filter(|entry| entry.untestable.is_none());
        format!(
            "{} of {}",
            testable.clone().filter(|e| !e.cases.is_empty()).count(),
            testable.count()
        )
    };
    let (cases, clauses, rulings) = (counted(*cases, "case"), covered(clauses), covered(rulings));
    let _ =
        writeln!(out, "{language}: {cases} cover {clauses} testable clauses and {rulings} rulings");
    out
}
