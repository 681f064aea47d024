//! `somacheck import`

use std::path::{Path, PathBuf};

use super::{
    Exit,
    output::{self, Destination},
};
use crate::{
    case,
    error::{Error, Result},
    files::{MAX_FILE, check_distinct, read_clean},
    text::{counted, visible},
    tools::import::{self, Refusal},
};

#[derive(clap::Args)]
pub(super) struct Args {
    /// Files with `) TEST:` comments; each becomes DIR/NAME.toml
    #[arg(value_name = "FILE.soma", required = true)]
    files: Vec<PathBuf>,
    #[command(flatten)]
    destination: Destination,
}

pub(super) fn run(args: &Args) -> Result<Exit> {
    let (mut outputs, mut cases, mut refused) = (Vec::new(), 0, 0);
    for path in &args.files {
        // A lone CR ends a line too (lexer §2.3).
        let conversion = import::convert(&read_clean(path, MAX_FILE)?.replace('\r', "\n"));
        let shown = visible(&path.to_string_lossy());
        for Refusal { line, what, why } in &conversion.refusals {
            output::note(&format!("{shown}:{line}: skipped {what}: {why}"));
        }
        refused += conversion.refusals.len();
        cases += conversion.cases.len();
        if conversion.cases.is_empty() {
            output::note(&format!("{shown}: no test to convert"));
            continue;
        }
        let name = Path::new(path.file_name().unwrap_or_default()).with_extension("toml");
        if outputs.iter().any(|(taken, _)| *taken == name) {
            return Err(Error::new(format!("two of the files would become {}", name.display()))
                .help("nothing was written; import them into separate folders"));
        }
        let inputs = args.files.iter().map(|file| ("file of tests", file.clone()));
        check_distinct("--out", &args.destination.out.join(&name), inputs)?;
        outputs.push((name, case::to_toml(&conversion.cases)));
    }
    if outputs.is_empty() {
        return Err(
            Error::new("no test was converted").help("a test starts at a line `) TEST: name`")
        );
    }
    args.destination.write(&outputs)?;
    let (cases, files) = (counted(cases, "case"), counted(outputs.len(), "file"));
    let folder = visible(&args.destination.out.to_string_lossy());
    output::print(&format!("imported {cases} into {files} in {folder}; {refused} skipped\n"))?;
    Ok(Exit::Success)
}
