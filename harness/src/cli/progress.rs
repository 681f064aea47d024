//! Showing on stderr what a run tells while it goes on.

use std::{
    sync::mpsc::{self, Receiver, RecvTimeoutError},
    thread,
    time::Duration,
};

use indicatif::{ProgressBar, ProgressStyle};

use super::output;
use crate::{
    interrupt,
    report::{findings, text},
    results::Grade,
    run::Event,
    text::{counted, visible},
};

/// Where there is no terminal, a line shows this often that the run is alive, and later less often.
const FIRST_PULSE: Duration = Duration::from_secs(5);
const SLOWEST_PULSE: Duration = Duration::from_secs(60);

/// How the position and the length of the bar are shown.
pub(super) struct Meter {
    template: &'static str,
    in_words: fn(u64, u64) -> String,
}

pub(super) const CASES: Meter = Meter {
    template: "{wide_bar} {pos}/{len} {elapsed} {msg}",
    in_words: |done, total| {
        if total == 0 { "starting".to_owned() } else { format!("{done} of {total} cases") }
    },
};
pub(super) const SEARCH: Meter = Meter {
    template: "{spinner} {elapsed} {human_pos} programs, {len} found",
    in_words: |programs, found| format!("{}, {found} found", counted(programs as usize, "program")),
};
pub(super) const ONE: Meter =
    Meter { template: "{spinner} {elapsed}", in_words: |_, _| "comparing".to_owned() };

pub(super) struct Progress<'a> {
    /// The words that introduce the implementation, if any do.
    verb: Option<&'a str>,
    bar: ProgressBar,
    meter: Meter,
    is_verbose: bool,
}

impl<'a> Progress<'a> {
    pub(super) fn new(verb: Option<&'a str>, meter: Meter) -> Self {
        let style = ProgressStyle::with_template(meter.template).expect("the templates are valid");
        Self { verb, bar: ProgressBar::new(0).with_style(style), meter, is_verbose: false }
    }

    pub(super) fn verbose(self, is_verbose: bool) -> Self {
        Self { is_verbose, ..self }
    }

    /// Calls `run` with a listener.
    pub(super) fn show<T>(&self, run: impl FnOnce(&(dyn Fn(Event<'_>) + Sync)) -> T) -> T {
        interrupt::catch();
        let result = thread::scope(|scope| {
            let (_running, ended) = mpsc::channel();
            if self.bar.is_hidden() {
                // Without the thread the run is only quieter.
                let _ = thread::Builder::new().spawn_scoped(scope, move || self.pulse(&ended));
            }
            run(&|event| self.tell(event))
        });
        self.bar.finish_and_clear();
        result
    }

    fn pulse(&self, ended: &Receiver<()>) {
        let wait = || (self.bar.elapsed() / 4).clamp(FIRST_PULSE, SLOWEST_PULSE);
        while ended.recv_timeout(wait()) == Err(RecvTimeoutError::Timeout) {
            let elapsed =
                humantime::format_duration(Duration::from_secs(self.bar.elapsed().as_secs()));
            let count = (self.meter.in_words)(self.bar.position(), self.bar.length().unwrap_or(0));
            output::note(format!("[{elapsed}] {count} {}", self.bar.message()).trim_end());
        }
    }

    fn note(&self, text: &str) {
        self.bar.suspend(|| output::note(text));
    }

    fn tell(&self, event: Event<'_>) {
        match event {
            Event::Started(engine) => {
                self.verb.inspect(|verb| output::note(&format!("{verb} {engine}")));
                engine.remarks().iter().for_each(|remark| output::note(&format!("note: {remark}")));
                if !self.bar.is_hidden() {
                    self.bar.enable_steady_tick(Duration::from_millis(120));
                }
            }
            Event::Judged { result, total } => {
                self.bar.set_length(total as u64);
                self.bar.inc(1);
                if self.is_verbose || result.outcome == Grade::Fail {
                    self.note(&text::headline(result));
                }
            }
            Event::Reducing { failures, budget } => {
                let failures = counted(failures, "failure");
                self.bar.set_message(format!("(reducing {failures})"));
                if self.is_verbose {
                    self.note(&format!(
                        "reducing {failures}, within a budget of {budget:.1?} (--reduce-time)"
                    ));
                }
            }
            Event::Reduced { complete, took } if self.is_verbose => {
                self.note(&format!("reduced {complete} to the end, in {took:.1?}"));
            }
            Event::Reduced { .. } => {}
            Event::Found { kind, program } => {
                self.note(&format!("found: {}", findings::title(kind.label(), program)))
            }
            Event::Differs(path) => {
                self.note(&format!("differs: {}", visible(&path.to_string_lossy())))
            }
            Event::Searched { programs, findings } => {
                self.bar.set_position(programs);
                self.bar.set_length(findings as u64);
            }
            Event::BaselineUpdated { recorded, refused } => {
                let lists = [
                    ("recorded", recorded, ""),
                    ("not recorded", refused, ", as it does not show on every run"),
                ];
                for (what, list, why) in lists {
                    list.iter().for_each(|it| {
                        self.note(&format!(
                            "{what}{why}: {} {}",
                            visible(&it.language),
                            findings::title(findings::label(it), &it.program)
                        ))
                    });
                }
                let but =
                    if refused.is_empty() { "" } else { ", but for what could not be recorded" };
                self.note(&format!("the baseline is up to date{but}"));
            }
        }
    }
}
