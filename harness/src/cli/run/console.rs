//! The host of `somacheck run`: the process's own streams, and modules from disk.

use std::{
    io::{self, BufRead, BufWriter, Read, Write},
    path::Path,
    sync::{Arc, Mutex},
    thread,
    time::Duration,
};

use somacheck_interpreter::{Host, HostError, Limits, Step};

use crate::{
    cli::output,
    engine::host::Capture,
    error::{Error, Result},
    files,
    parallel::lock,
    text::{clip, visible},
};

/// How long output may wait in the buffer, so that a program that never ends is seen to print.
const FLUSH_INTERVAL: Duration = Duration::from_millis(25);

type Shared = Arc<Mutex<BufWriter<io::Stdout>>>;

pub(super) struct Console<'a> {
    source: &'a str,
    /// Where modules are.
    folder: &'a Path,
    limits: &'a Limits,
    /// Takes the output in place of stdout.
    capture: Option<Capture>,
    stdout: Option<Shared>,
    /// Where each line of the source starts, once a trace needs it.
    line_starts: Vec<usize>,
    failure: Option<Error>,
}

impl<'a> Console<'a> {
    pub(super) fn new(
        source: &'a str,
        folder: &'a Path,
        capture: Option<Capture>,
        limits: &'a Limits,
    ) -> Self {
        Self {
            source,
            folder,
            limits,
            capture,
            stdout: None,
            line_starts: Vec::new(),
            failure: None,
        }
    }

    /// Flushes the output, and returns it if it was captured.
    pub(super) fn finish(mut self) -> Result<Option<Capture>> {
        let _ = self.flush();
        self.failure.map_or(Ok(self.capture), Err)
    }

    fn flush(&mut self) -> Result<(), HostError> {
        let flushed = self.stdout.as_ref().map_or(Ok(()), |stdout| lock(stdout).flush());
        self.check(flushed)
    }

    fn check(&mut self, written: io::Result<()>) -> Result<(), HostError> {
        written.map_err(|error| {
            self.failure = output::unless_closed(Err(error)).err();
            HostError
        })
    }

    fn place(&mut self, offset: usize) -> String {
        if self.line_starts.is_empty() {
            let after_line_feeds = self.source.match_indices('\n').map(|(at, _)| at + 1);
            self.line_starts = [0].into_iter().chain(after_line_feeds).collect();
        }
        let line = self.line_starts.partition_point(|&start| start <= offset);
        let before = self.source.get(self.line_starts[line - 1]..offset).unwrap_or_default();
        format!("{line}:{}", before.chars().count() + 1)
    }
}

/// A buffered stdout that a thread flushes from time to time, until the process ends.
fn buffered_stdout() -> Shared {
    let stdout = Arc::new(Mutex::new(BufWriter::with_capacity(64 << 10, io::stdout())));
    let shared = Arc::clone(&stdout);
    // Without the thread, output still comes when the buffer fills and at the end.
    let _ = thread::Builder::new().spawn(move || {
        loop {
            thread::sleep(FLUSH_INTERVAL);
            let _ = lock(&shared).flush();
        }
    });
    stdout
}

impl Host for Console<'_> {
    fn write(&mut self, text: &str) -> Result<(), HostError> {
        if let Some(capture) = &mut self.capture {
            return capture.write(text);
        }
        let written =
            lock(self.stdout.get_or_insert_with(buffered_stdout)).write_all(text.as_bytes());
        self.check(written)
    }

    fn read_line(&mut self) -> Result<Option<String>, HostError> {
        self.flush()?;
        let mut line = Vec::new();
        // A longer line is past the string size limit, which the interpreter then reports.
        let most = (self.limits.string as u64).saturating_add(8);
        let read = io::stdin().lock().take(most).read_until(b'\n', &mut line);
        let text = match read {
            Ok(0) => return Ok(None),
            Ok(count) if count as u64 == most => Ok(String::from_utf8_lossy(&line).into_owned()),
            Ok(_) => files::decode("a line of stdin", line),
            Err(error) => Err(Error::new(format!("cannot read stdin: {error}"))),
        };
        text.map(Some).map_err(|error| {
            self.failure = Some(error);
            HostError
        })
    }

    fn load_module(&mut self, path: &str) -> Option<String> {
        let path = self.folder.join(path);
        let text = path.is_file().then(|| files::read_exact(&path, self.limits.source))?;
        text.map_err(|error| self.failure = Some(error)).ok()
    }

    fn trace(&mut self, step: &Step<'_>) -> Result<(), HostError> {
        self.flush()?;
        let token = self.source.get(step.span.start..step.span.end).unwrap_or_default();
        let token = format!("{:1$}{2}", "", step.depth.min(12), visible(&clip(token, 40)));
        let thread =
            if step.thread > 0 { format!("thread {} ", step.thread) } else { String::new() };
        let rulings: String =
            step.rulings.iter().map(|ruling| format!(" ruling:{ruling}")).collect();
        let (place, al, clauses) =
            (self.place(step.span.start), visible(step.al), step.clauses.join(" "));
        let line = format!("{thread}{place:<7} {token:<20} {al:<28} {clauses}{rulings}\n");
        io::stderr().write_all(line.as_bytes()).map_err(|_| HostError)
    }
}
