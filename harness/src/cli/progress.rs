//! Showing on stderr what a run tells while it goes on.

use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

use super::output;
use crate::{interrupt, run::Event};

pub(super) const CASES: &str = "{wide_bar} {pos}/{len} {elapsed}";
pub(super) const SEARCH: &str = "{spinner} {elapsed} {human_pos} programs, {len} found";
pub(super) const ONE: &str = "{spinner} {elapsed}";

/// Calls `run` with a listener. It introduces the implementation after `verb`, if there is one, and
/// on a terminal draws a bar from `template`.
pub(super) fn show<T>(
    verb: Option<&str>,
    template: &str,
    run: impl FnOnce(&(dyn Fn(Event<'_>) + Sync)) -> T,
) -> T {
    interrupt::catch();
    let style = ProgressStyle::with_template(template).expect("the templates are valid");
    let bar = ProgressBar::new(0).with_style(style);
    let is_shown = !bar.is_hidden();
    let result = run(&|event| match event {
        Event::Started(engine) => {
            verb.inspect(|verb| output::note(&format!("{verb} {engine}")));
            if is_shown {
                bar.enable_steady_tick(Duration::from_millis(120));
            }
        }
        Event::BaselineUpdated => bar.suspend(|| output::note("the baseline is up to date")),
        _ if !is_shown => {}
        Event::Judged { total } => {
            bar.set_length(total as u64);
            bar.inc(1);
        }
        Event::Searched { programs, findings } => {
            bar.set_position(programs);
            bar.set_length(findings as u64);
        }
    });
    bar.finish_and_clear();
    result
}
