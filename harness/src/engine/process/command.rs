//! A command that takes a program and knows nothing of somacheck.

use std::{
    env,
    ffi::{OsStr, OsString},
    fs, io,
    os::unix::ffi::OsStringExt,
    sync::{
        OnceLock,
        atomic::{AtomicBool, Ordering},
    },
};

use somacheck_judge::{Language, Outcome, Program, Status};
use tempfile::TempDir;

use super::{
    child::{Launch, Process, Stop, despite_shortage},
    conventions::{Exited, Patterns, cut},
    framing::Framing,
    host_trace,
};
use crate::{
    engine::{
        backend::{Backend, Kind, timed_out},
        implementation::{Identity, Request},
    },
    error::{Error, Result},
    language::support,
};

/// What stands for the path of a file with the program in it.
const PLACEHOLDER: &str = "{}";
/// The fewest bytes by which the start of an error's report is recognised.
const MIN_PREFIX: usize = 3;

pub(super) struct Command {
    identity: Identity,
    launch: Launch,
    patterns: Patterns,
    takes_file: AtomicBool,
    framing: OnceLock<Framing>,
    /// How many crash traces it writes for the empty program, as some do at shutdown.
    harmless_traces: OnceLock<usize>,
    reports: [OnceLock<Reports>; Language::ALL.len()],
}

/// Where a command reports a fatal error. No text says where it must.
enum Reports {
    NotOnStdout,
    /// With the text that begins each report, if there is one.
    OnStdout(Option<String>),
}

impl Command {
    /// Fails if the command cannot be started at all.
    pub(super) fn new(identity: Identity, launch: Launch, patterns: Patterns) -> Result<Self> {
        launch.check()?;
        let (framing, harmless_traces, reports) = Default::default();
        let has_placeholder =
            launch.words.iter().any(|it| it.to_string_lossy().contains(PLACEHOLDER));
        let takes_file = has_placeholder.into();
        Ok(Self { identity, launch, patterns, takes_file, framing, harmless_traces, reports })
    }

    fn takes_file(&self) -> bool {
        self.takes_file.load(Ordering::Relaxed)
    }

    /// If so, braces inside the other arguments are the command's own.
    fn has_file_argument(&self) -> bool {
        self.launch.words.iter().any(|word| word == PLACEHOLDER)
    }

    /// Runs the program. The inner error is the outcome of a process that had to be stopped.
    fn run(&self, request: &Request<'_>) -> Result<Result<Exited, Outcome>> {
        let (mut process, folder) = self.start(request)?;
        let stop = process.pump(request.timeout, |stdout| stdout.len() > request.max_output);
        // The folder's name is new each time, and would make equal results differ.
        let prefix = folder.as_ref().map(|folder| format!("{}/", folder.path().display()));
        let without_folder = |text: &str| match &prefix {
            Some(prefix) => text.replace(prefix, ""),
            None => text.to_owned(),
        };
        let stdout = without_folder(&String::from_utf8_lossy(&process.stdout));
        let stdout = cut(&self.patterns.ignored_in_stdout, stdout);
        let stdout = self.framing.get().map(|it| it.strip(&stdout)).unwrap_or(stdout);
        let mut outcome = match stop {
            Stop::Exited(status) => {
                let stderr =
                    cut(&self.patterns.ignored_in_stderr, without_folder(&process.stderr()));
                return Ok(Ok(Exited { status, stdout, stderr }));
            }
            Stop::Satisfied => {
                let cause =
                    format!("it flooded its output: more than {} bytes", request.max_output);
                Outcome::because(Status::Limit, cause)
            }
            Stop::TimedOut | Stop::Interrupted => timed_out(request),
            Stop::PipesHeld => {
                let cause = "it exited and left a child process holding its pipes";
                Outcome::because(Status::Crash, cause)
            }
        };
        outcome.stdout = Some(stdout);
        Ok(Err(outcome))
    }

    fn start(&self, request: &Request<'_>) -> Result<(Process, Option<TempDir>)> {
        let mut launch = self.launch.clone();
        let mut folder = None;
        if self.takes_file() {
            let written = despite_shortage(|| write_files(request));
            let (files, path) = written.map_err(|e| Error::io("write to", &env::temp_dir(), &e))?;
            folder = Some(files);
            let is_whole = self.has_file_argument();
            for word in launch.words.iter_mut().filter(|word| !is_whole || *word == PLACEHOLDER) {
                *word = with_path(word, &path);
            }
        }
        let mut process = Process::start(&launch)?;
        process.send(if self.takes_file() { request.stdin.as_bytes() } else { request.bytes() });
        process.end_input();
        Ok((process, folder))
    }

    /// Runs a small program of our own, with time to spare.
    fn sample(&self, source: &str, like: &Request<'_>) -> Option<Exited> {
        let program = Program::new(like.language, source);
        let request = Request::new(&program);
        let timeout = like.timeout.max(request.timeout) * 4;
        self.run(&Request { timeout, ..request }).ok()?.ok()
    }

    fn classify(&self, exited: Exited, request: &Request<'_>) -> Outcome {
        self.patterns.classify(exited, || {
            *self.harmless_traces.get_or_init(|| {
                let sound = self.sample("", request).filter(|exited| exited.status.success());
                sound.map_or(0, |exited| host_trace::count(&exited.stderr))
            })
        })
    }

    /// Finds where reports go, from programs that are fatal and print nothing themselves.
    fn learn_reports(&self, request: &Request<'_>) -> Reports {
        let mut reports = support(request.language).samples.errors.iter().map(|source| {
            let outcome = self.classify(self.sample(source, request)?, request);
            outcome.stdout.filter(|text| outcome.status == Status::Fatal && !text.is_empty())
        });
        let Some(mut prefix) = reports.next().flatten() else { return Reports::NotOnStdout };
        for report in reports.flatten() {
            let common = prefix.bytes().zip(report.bytes()).take_while(|(a, b)| a == b).count();
            prefix.truncate(prefix.floor_char_boundary(common));
        }
        // A number is likely a line or a column, which the samples share by chance.
        prefix.truncate(prefix.find(|c: char| c.is_ascii_digit()).unwrap_or(prefix.len()));
        Reports::OnStdout(Some(prefix).filter(|prefix| prefix.trim().len() >= MIN_PREFIX))
    }

    /// Cuts the report of a fatal error from stdout, or else marks that it is there.
    fn separate_report(&self, outcome: &mut Outcome, request: &Request<'_>) {
        let Some(stdout) = outcome.stdout.as_mut().filter(|text| !text.is_empty()) else { return };
        let reports = &self.reports[request.language as usize];
        let Reports::OnStdout(prefix) = reports.get_or_init(|| self.learn_reports(request)) else {
            return;
        };
        // The program may print that text itself.
        let prefix = prefix.as_deref().filter(|prefix| !request.source.contains(prefix.trim()));
        let starts_line = |at: &usize| *at == 0 || stdout[..*at].ends_with('\n');
        match prefix.and_then(|prefix| stdout.find(prefix)).filter(starts_line) {
            Some(start) => {
                let report = stdout.split_off(start);
                let line = report.trim().lines().next().unwrap_or_default();
                outcome.message.iter_mut().for_each(|it| *it += &format!("; stdout: {line}"));
            }
            None => outcome.stdout_ends_in_report = true,
        }
    }
}

impl Backend for Command {
    fn identity(&self) -> Identity {
        self.identity.clone()
    }

    fn execute(&self, request: &Request<'_>) -> Result<Outcome> {
        if !(self.takes_file() || request.stdin.is_empty() && request.files.is_empty()) {
            let need = if request.stdin.is_empty() { "files beside the program" } else { "stdin" };
            let reason = format!("it needs {need}, and the command takes the program on stdin");
            return Ok(Outcome::because(Status::Declined, reason));
        }
        if self.framing.get().is_some_and(|framing| framing.garbles(request)) {
            let reason = "it prints a CRLF, which cannot be told from the command's line end";
            return Ok(Outcome::because(Status::Declined, reason));
        }
        let mut outcome =
            self.run(request)?.map_or_else(|stopped| stopped, |it| self.classify(it, request));
        if outcome.status == Status::Fatal {
            self.separate_report(&mut outcome, request);
        }
        Ok(outcome)
    }

    fn kind(&self) -> Kind {
        Kind::Command
    }

    fn takes_modules(&self) -> bool {
        self.takes_file()
    }

    fn smoke_test(&self, request: &Request<'_>) -> Result<Outcome> {
        let prints_one =
            |it: &Outcome| it.status == Status::Halt && it.stdout.iter().any(|it| it.contains('1'));
        let mut outcome = self.execute(request)?;
        if !prints_one(&outcome) && self.takes_file() && !self.has_file_argument() {
            // The braces may be code, as in `python3 -c 'table = {}; ...'`.
            self.takes_file.store(false, Ordering::Relaxed);
            match self.execute(request)? {
                on_stdin if prints_one(&on_stdin) => outcome = on_stdin,
                _ => self.takes_file.store(true, Ordering::Relaxed),
            }
        }
        if outcome.status != Status::Halt {
            self.launch.script_fault().map_or(Ok(()), |fault| {
                Err(Error::new(format!("this command cannot start: {}", outcome.describe_ending()))
                    .help(fault))
            })?;
        } else if let (Some(stdout), None) = (&mut outcome.stdout, self.framing.get()) {
            let output_of = |source: &str| {
                self.sample(source, request).filter(|it| it.status.success()).map(|it| it.stdout)
            };
            if let Some(framing) = Framing::learn(request, stdout, output_of) {
                *stdout = self.framing.get_or_init(|| framing).strip(stdout);
            }
        }
        Ok(outcome)
    }

    fn remarks(&self) -> Vec<String> {
        self.framing.get().map(Framing::remarks).unwrap_or_default()
    }
}

/// `word`, with `path` for each placeholder in it.
fn with_path(word: &OsStr, path: &OsStr) -> OsString {
    let (mut rest, mut bytes) = (word.as_encoded_bytes(), Vec::new());
    while let Some((first, others)) = rest.split_first() {
        let after = rest.strip_prefix(PLACEHOLDER.as_bytes());
        bytes.extend(after.map_or(std::slice::from_ref(first), |_| path.as_encoded_bytes()));
        rest = after.unwrap_or(others);
    }
    OsString::from_vec(bytes)
}

/// A new folder with the program and its modules, and the program's path.
fn write_files(request: &Request<'_>) -> io::Result<(TempDir, OsString)> {
    let folder = tempfile::Builder::new().prefix("somacheck-").tempdir()?;
    for (name, text) in request.files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap_or(folder.path()))?;
        fs::write(path, text)?;
    }
    let path = folder.path().join("program").with_extension(request.language.extension());
    fs::write(&path, request.bytes())?;
    Ok((folder, path.into()))
}
