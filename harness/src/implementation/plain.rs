//! A command that takes a program and knows nothing of somacheck.

use std::{ffi::OsString, fs, io, process::ExitStatus, sync::OnceLock, time::Duration};

use regex_lite::Regex;
use tempfile::TempDir;

use super::{
    Identity, Implementation, Program, Request, crash,
    probe::Prober,
    process::{Launch, Process, Stop},
};
use crate::{
    case::{Expected, Stdout},
    error::Result,
    language,
    outcome::{Outcome, Status},
    text::common_prefix,
};

/// The argument that stands for a file with the program in it.
const PLACEHOLDER: &str = "{}";
/// How long a program that never ends is watched once it has printed what it should.
const WATCH: Duration = Duration::from_secs(1);

/// How a command that does not follow the usual conventions shows an error.
#[derive(Debug, Default)]
pub(super) struct Patterns {
    /// Matches the report of a fatal error, on stdout or stderr.
    pub(super) fatal: Option<Regex>,
    /// Matches the report of a crash, on stdout or stderr.
    pub(super) crash: Option<Regex>,
    /// For each kind of error, what its report matches.
    pub(super) kinds: Vec<(String, Regex)>,
}

pub(super) struct Plain {
    identity: Identity,
    launch: Launch,
    timeout: Duration,
    patterns: Patterns,
    /// What has been learnt for each of [`language::ALL`].
    learnt: Vec<Learnt>,
}

#[derive(Default)]
struct Learnt {
    prober: Prober,
    reports_errors_on_stdout: OnceLock<bool>,
}

impl Plain {
    /// Fails if the command cannot be started at all.
    pub(super) fn new(
        identity: Identity,
        launch: Launch,
        timeout: Duration,
        patterns: Patterns,
    ) -> Result<Self> {
        launch.check()?;
        let learnt = language::ALL.iter().map(|_| Learnt::default()).collect();
        Ok(Self { identity, launch, timeout, patterns, learnt })
    }

    fn takes_file(&self) -> bool {
        self.launch.words.iter().any(|word| word == PLACEHOLDER)
    }

    /// Runs the program as it is, and observes its status and output.
    fn execute(&self, request: &Request<'_>) -> Outcome {
        let (mut process, folder) = match self.start(request) {
            Ok(started) => started,
            Err(cause) => {
                return Outcome::because(Status::Crash, format!("it did not start: {cause}"));
            }
        };
        let watched = std::time::Instant::now();
        let awaited =
            request.expectation.and_then(|e| e.stdout.as_ref()).map_or(0, |s| s.text().len());
        let stop = process.pump(request.timeout(self.timeout), |stdout| {
            let is_watched =
                request.is_endless() && stdout.len() >= awaited && watched.elapsed() > WATCH;
            stdout.len() > request.max_output || is_watched
        });
        // The folder's name is new each time, and would make equal results differ.
        let prefix = folder.as_ref().map(|folder| format!("{}/", folder.path().display()));
        let without_folder = |text: &str| match &prefix {
            Some(prefix) => text.replace(prefix, ""),
            None => text.to_owned(),
        };
        let stdout = without_folder(&String::from_utf8_lossy(&process.stdout));
        let (status, message) = match stop {
            Stop::Exited(status) => {
                return self.classify(status, stdout, &without_folder(&process.stderr()));
            }
            Stop::Satisfied if stdout.len() > request.max_output => (
                Status::Limit,
                format!("it flooded its output: more than {} bytes", request.max_output),
            ),
            Stop::Satisfied | Stop::TimedOut | Stop::Interrupted => {
                (Status::Timeout, format!("it timed out, still running after {:?}", self.timeout))
            }
            Stop::PipesHeld => {
                (Status::Crash, "it exited and left a child process holding its pipes".to_owned())
            }
        };
        Outcome { stdout: Some(stdout), ..Outcome::because(status, message) }
    }

    fn start(&self, request: &Request<'_>) -> io::Result<(Process, Option<TempDir>)> {
        let mut launch = self.launch.clone();
        let mut folder = None;
        if self.takes_file() {
            let root =
                folder.insert(tempfile::Builder::new().prefix("somacheck-").tempdir()?).path();
            for (name, text) in request.files {
                let path = root.join(name);
                fs::create_dir_all(path.parent().unwrap_or(root))?;
                fs::write(path, text)?;
            }
            let path = root.join("program").with_extension(request.language.extension());
            fs::write(&path, request.source)?;
            for word in launch.words.iter_mut().filter(|word| *word == PLACEHOLDER) {
                *word = OsString::from(&path);
            }
        }
        let mut process = Process::start(&launch)?;
        process.send(if self.takes_file() { request.stdin } else { request.source }.as_bytes());
        process.end_input();
        Ok((process, folder))
    }

    fn classify(&self, status: ExitStatus, mut stdout: String, stderr: &str) -> Outcome {
        let find =
            |pattern: &Option<Regex>, text: &str| Some(pattern.as_ref()?.find(text)?.start());
        let own_crash = [stdout.as_str(), stderr].into_iter().find_map(|text| {
            let report = text[find(&self.patterns.crash, text)?..].lines().next()?;
            Some(format!("it reported a crash: {report}"))
        });
        let mut outcome = if let Some(cause) = crash::cause(status, stderr).or(own_crash) {
            Outcome::because(Status::Crash, cause)
        } else if let Some(start) = find(&self.patterns.fatal, &stdout) {
            let report = stdout.split_off(start);
            self.fatal(report.trim().lines().next().unwrap_or_default().to_owned(), &report)
        } else if !status.success() || find(&self.patterns.fatal, stderr).is_some() {
            self.fatal(crash::with_stderr(&crash::ending(status), stderr), stderr)
        } else {
            Outcome::new(Status::Halt)
        };
        outcome.stdout = Some(stdout);
        outcome
    }

    fn fatal(&self, message: String, report: &str) -> Outcome {
        let kind = self.patterns.kinds.iter().find(|(_, pattern)| pattern.is_match(report));
        let error_kind = kind.map(|(kind, _)| kind.clone());
        Outcome { error_kind, ..Outcome::because(Status::Fatal, message) }
    }

    /// No text says where an error's report goes. If it goes to stdout, it is cut off here.
    fn drop_error_report(&self, request: &Request<'_>, learnt: &Learnt, outcome: &mut Outcome) {
        let Some(expectation) = request.expectation else { return };
        let (Some(Stdout::Exactly(wanted)), Some(found)) =
            (&expectation.stdout, &mut outcome.stdout)
        else {
            return;
        };
        let agreed = common_prefix(wanted, found);
        let reports_on_stdout = || {
            let underflow = Program::new(request.language, request.language.dialect().print);
            let outcome = self.execute(&Request::new(&underflow));
            outcome.status == Status::Fatal && outcome.stdout.is_some_and(|text| !text.is_empty())
        };
        let may_stop_here = agreed == wanted.len() || expectation.ending == Expected::Either;
        if may_stop_here
            && found.len() > agreed
            && *learnt.reports_errors_on_stdout.get_or_init(reports_on_stdout)
        {
            found.truncate(found.floor_char_boundary(agreed));
        }
    }
}

impl Implementation for Plain {
    fn identity(&self) -> Identity {
        self.identity.clone()
    }

    fn run(&self, request: &Request<'_>) -> Outcome {
        if !(self.takes_file() || request.stdin.is_empty() && request.files.is_empty()) {
            let need = if request.stdin.is_empty() { "files beside the program" } else { "stdin" };
            let reason = format!("it needs {need}, and the command takes the program on stdin");
            return Outcome::because(Status::Declined, reason);
        }
        let mut outcome = self.execute(request);
        let index = language::names().position(|name| name == request.language());
        let learnt = &self.learnt[index.unwrap_or_default()];
        match (outcome.status, request.expectation) {
            (Status::Halt, Some(expectation)) if expectation.concerns_state() => {
                let seen =
                    learnt.prober.observe(request, expectation, &|probe| self.execute(probe));
                outcome.probed = Some(Box::new(seen));
            }
            (Status::Fatal, _) => self.drop_error_report(request, learnt, &mut outcome),
            _ => {}
        }
        outcome
    }
}
