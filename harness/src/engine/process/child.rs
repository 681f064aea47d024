//! A child process in a group of its own, talked to in bounded time and memory.
//!
//! One thread polls all three pipes, so no reader is left blocked on a pipe that a grandchild holds.

use std::{
    ffi::OsString,
    io::{self, Read, Write},
    os::{fd::AsFd, unix::process::CommandExt},
    process::{Child, Command, ExitStatus, Stdio},
    sync::Mutex,
    thread,
    time::{Duration, Instant},
};

use nix::{
    errno::Errno,
    fcntl::{FcntlArg, OFlag, fcntl},
    poll::{PollFd, PollFlags, poll},
    sys::{
        resource::{Resource, getrlimit},
        signal::{Signal, killpg},
    },
    unistd::Pid,
};

use super::script;
use crate::{error::Error, interrupt, parallel::lock, text::quoted};

/// How often a wait looks at the clock, at the child and at the interrupt flag.
const TICK_MS: u8 = 20;
/// How long the pipes may stay open after the process has exited.
const GRACE: Duration = Duration::from_secs(1);
/// How many bytes are kept from each end of stderr.
const STDERR_KEPT: usize = 16 << 10;

/// The file descriptors that one job may hold at once: an idle adapter's pipes, and those of a
/// process that is starting.
const FILES_PER_JOB: u64 = 12;
/// The file descriptors that are kept for the harness's own files.
const SPARE_FILES: u64 = 12;
/// How long a start is tried again while the system is short of files, processes or memory.
const SHORTAGE: Duration = Duration::from_secs(5);

/// How many children can run at once within the limit on open files.
pub(crate) fn max_jobs() -> usize {
    let limit = getrlimit(Resource::RLIMIT_NOFILE).map_or(u64::MAX, |(soft, _)| soft);
    usize::try_from(limit.saturating_sub(SPARE_FILES) / FILES_PER_JOB).unwrap_or(usize::MAX).max(1)
}

/// Tries `start` until it no longer fails for a shortage, which other jobs may soon end.
pub(super) fn despite_shortage<T>(mut start: impl FnMut() -> io::Result<T>) -> io::Result<T> {
    let began = Instant::now();
    loop {
        match start() {
            Err(error) if is_shortage(&error) && began.elapsed() < SHORTAGE => {
                thread::sleep(Duration::from_millis(TICK_MS.into()));
            }
            result => return result,
        }
    }
}

fn is_shortage(error: &io::Error) -> bool {
    let errno = error.raw_os_error().map(Errno::from_raw);
    matches!(errno, Some(Errno::EMFILE | Errno::ENFILE | Errno::EAGAIN | Errno::ENOMEM))
}

/// The environment variable that is set for an implementation under test.
pub(crate) const UNDER_TEST: &str = "SOMACHECK_TESTING";

/// How to start an implementation.
#[derive(Clone, Debug, Default)]
pub(crate) struct Launch {
    /// The program and its arguments.
    pub(crate) words: Vec<OsString>,
    pub(crate) env: Vec<(String, OsString)>,
}

/// Why [`Process::pump`] returned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stop {
    /// The output is what the caller was waiting for.
    Satisfied,
    Exited(ExitStatus),
    /// The process exited, and something that it started keeps its output open.
    PipesHeld,
    TimedOut,
    Interrupted,
}

/// A running implementation. Dropping it ends its whole process group.
pub(crate) struct Process {
    child: Child,
    unsent: Vec<u8>,
    sent: usize,
    closes_stdin: bool,
    /// What it has printed and the caller has not yet taken.
    pub(crate) stdout: Vec<u8>,
    stderr: Vec<u8>,
}

impl Launch {
    /// Fails if the command cannot be started at all.
    pub(crate) fn check(&self) -> Result<(), Error> {
        Process::start(self).map(drop)
    }

    /// What is wrong with its `#!` line, if it is a script and something is.
    pub(super) fn script_fault(&self) -> Option<String> {
        script::fault(self.words.first()?)
    }

    fn cannot_start(&self, cause: &io::Error) -> Error {
        let program = self.words.first().map(|word| word.to_string_lossy()).unwrap_or_default();
        let error = Error::new(format!("cannot start {}: {cause}", quoted(&program)));
        if let Some(fault) = self.script_fault().filter(|_| !is_shortage(cause)) {
            return error.help(fault);
        }
        match cause.kind() {
            _ if cause.raw_os_error() == Some(Errno::ENOEXEC as i32) => {
                error.help("if it is a script, start it with a `#!` line")
            }
            io::ErrorKind::NotFound if program.contains(' ') => {
                error.help("give the command and its arguments as separate words, without quotes")
            }
            io::ErrorKind::NotFound => {
                error.help("no such command was found; write ./NAME for one in this folder")
            }
            io::ErrorKind::PermissionDenied => error.help("make it executable with chmod +x"),
            _ if is_shortage(cause) => error.help("use fewer --jobs, or raise the limit (ulimit)"),
            _ => error,
        }
    }
}

impl Process {
    pub(super) fn start(launch: &Launch) -> Result<Self, Error> {
        despite_shortage(|| Self::spawn(launch)).map_err(|cause| launch.cannot_start(&cause))
    }

    fn spawn(launch: &Launch) -> io::Result<Self> {
        let (program, arguments) = launch.words.split_first().ok_or(io::ErrorKind::NotFound)?;
        // Only Linux makes a pipe close-on-exec in one step. Elsewhere a child that starts in between
        // would inherit it, and keep it open.
        static SPAWNING: Mutex<()> = Mutex::new(());
        let _alone = (!cfg!(target_os = "linux")).then(|| lock(&SPAWNING));
        let child = Command::new(program)
            .args(arguments)
            .env(UNDER_TEST, "1")
            .envs(launch.env.iter().map(|(name, value)| (name, value)))
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .process_group(0)
            .spawn()?;
        let process = Self {
            child,
            unsent: Vec::new(),
            sent: 0,
            closes_stdin: false,
            stdout: Vec::new(),
            stderr: Vec::new(),
        };
        if let Some(stdin) = &process.child.stdin {
            fcntl(stdin, FcntlArg::F_SETFL(OFlag::O_NONBLOCK))?;
        }
        Ok(process)
    }

    /// Queues `bytes` for its stdin, and forgets what it wrote to stderr so far.
    pub(crate) fn send(&mut self, bytes: &[u8]) {
        self.unsent.drain(..self.sent);
        self.sent = 0;
        self.unsent.extend_from_slice(bytes);
        self.stderr.clear();
    }

    /// Closes its stdin once all that is queued has been written.
    pub(crate) fn end_input(&mut self) {
        self.closes_stdin = true;
    }

    /// The start and the end of what it wrote to stderr.
    pub(crate) fn stderr(&self) -> String {
        String::from_utf8_lossy(&self.stderr).into_owned()
    }

    /// Moves data until `is_enough` accepts its output, it ends, or `timeout` passes.
    /// `is_enough` is what bounds the memory that the output takes.
    pub(crate) fn pump(
        &mut self,
        timeout: Duration,
        mut is_enough: impl FnMut(&[u8]) -> bool,
    ) -> Stop {
        let started = Instant::now();
        let mut exited_at = None;
        let mut nap = Duration::from_micros(50);
        loop {
            self.write_some();
            if is_enough(&self.stdout) {
                return Stop::Satisfied;
            }
            if interrupt::requested() {
                return Stop::Interrupted;
            }
            let is_open = self.child.stdout.is_some() || self.child.stderr.is_some();
            match (self.child.try_wait().ok().flatten(), is_open) {
                (Some(status), false) => return Stop::Exited(status),
                (Some(_), true) if exited_at.get_or_insert_with(Instant::now).elapsed() > GRACE => {
                    return Stop::PipesHeld;
                }
                (None, _) if started.elapsed() > timeout => return Stop::TimedOut,
                (_, true) => self.read_some(),
                (None, false) => {
                    thread::sleep(nap);
                    nap = (nap * 2).min(Duration::from_millis(TICK_MS.into()));
                }
            }
        }
    }

    fn write_some(&mut self) {
        while let Some(stdin) = self.child.stdin.as_mut().filter(|_| self.sent < self.unsent.len())
        {
            match stdin.write(&self.unsent[self.sent..]) {
                Ok(count) => self.sent += count,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) if error.kind() == io::ErrorKind::WouldBlock => return,
                // It will read no more. What it prints, and how it exits, tell the rest.
                Err(_) => self.child.stdin = None,
            }
        }
        if self.closes_stdin {
            self.child.stdin = None;
        }
    }

    /// Waits up to one tick for any pipe to be ready, and reads what there is.
    fn read_some(&mut self) {
        let Child { stdin, stdout, stderr, .. } = &mut self.child;
        let readable = [stdout.as_ref().map(AsFd::as_fd), stderr.as_ref().map(AsFd::as_fd)];
        let mut fds: Vec<_> =
            readable.iter().flatten().map(|fd| PollFd::new(*fd, PollFlags::POLLIN)).collect();
        let writable = stdin.as_ref().filter(|_| self.sent < self.unsent.len());
        fds.extend(writable.map(|stdin| PollFd::new(stdin.as_fd(), PollFlags::POLLOUT)));
        if poll(&mut fds, TICK_MS).is_err() {
            return;
        }
        let mut events = fds.iter().map(|fd| fd.any().unwrap_or(true));
        let [has_stdout, has_stderr] =
            readable.map(|fd| fd.is_some() && events.next() == Some(true));
        if has_stdout {
            read_into(stdout, &mut self.stdout);
        }
        if has_stderr {
            read_into(stderr, &mut self.stderr);
            if self.stderr.len() > 2 * STDERR_KEPT {
                self.stderr.drain(STDERR_KEPT..self.stderr.len() - STDERR_KEPT);
            }
        }
    }
}

/// Reads once from a pipe that is ready, and closes it at its end.
fn read_into(pipe: &mut Option<impl Read>, buffer: &mut Vec<u8>) {
    let mut chunk = [0; 32 << 10];
    match pipe.as_mut().map(|pipe| pipe.read(&mut chunk)) {
        Some(Ok(count)) if count > 0 => buffer.extend_from_slice(&chunk[..count]),
        Some(Err(error)) if error.kind() == io::ErrorKind::Interrupted => {}
        _ => *pipe = None,
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        if let Ok(group) = i32::try_from(self.child.id()) {
            let _ = killpg(Pid::from_raw(group), Signal::SIGKILL);
        }
        // It may have left the group.
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
