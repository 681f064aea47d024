//! `somacheck run --readings`: a run of the model, which can give other answers than the reference.

use std::io;

use somacheck_judge::{Program, Status};
use somacheck_model::Readings;

use crate::{
    cli::{Exit, output},
    engine::{
        implementation::{DEFAULT_STEPS, Implementation, Request},
        model::Model,
        reference::annotate,
    },
    error::{Error, Result},
    files::{self, MAX_FILE},
    language::support,
    protocol::Reply,
    report::json,
};

pub(super) struct Run {
    pub(super) readings: Readings,
    pub(super) max_steps: Option<u64>,
    pub(super) max_output: usize,
    pub(super) as_json: bool,
}

impl Run {
    /// The model takes all its input beforehand, and gives its output at the end.
    pub(super) fn run(self, mut program: Program) -> Result<Exit> {
        let reads_input = |text: &String| text.contains(support(program.language).input_word);
        if program.files.values().chain([&program.source]).any(reads_input) {
            let bytes = files::read_bounded(io::stdin(), MAX_FILE);
            let bytes = bytes.map_err(|error| Error::new(format!("cannot read stdin: {error}")))?;
            program.stdin = files::decode("stdin", bytes)?;
        }
        let (max_steps, max_output) = (self.max_steps.unwrap_or(DEFAULT_STEPS), self.max_output);
        let roots = if self.as_json { annotate(&program).roots } else { Vec::new() };
        let outcome = Model(self.readings).run(&Request {
            roots,
            max_steps,
            max_output,
            ..Request::new(&program)
        });
        output::print(&match self.as_json {
            true => json::one_line(&Reply::new(0, &outcome)),
            false => outcome.stdout.clone().unwrap_or_default(),
        })?;
        let (exit, error) = match (outcome.status, outcome.error_kind) {
            (Status::Halt, _) => return Ok(Exit::Success),
            (Status::Fatal, kind) => (
                Exit::Failure,
                Error::new(format!(
                    "a fatal error under these readings [{}]",
                    kind.unwrap_or_default()
                )),
            ),
            _ => {
                let error = Error::new(format!(
                    "the run passed the limit of {max_steps} steps or {max_output} bytes of output"
                ));
                (Exit::Limit, error.help("--max-steps and --max-output raise them"))
            }
        };
        output::note(&error.styled());
        Ok(exit)
    }
}
