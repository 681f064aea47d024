//! Ctrl-C, turned into a flag so that each process is ended and each result is kept.

use std::sync::atomic::{AtomicBool, Ordering};

static REQUESTED: AtomicBool = AtomicBool::new(false);

/// The exit status after an interruption, as shells report SIGINT.
pub(crate) const EXIT_STATUS: u8 = 130;

/// From now on SIGINT, SIGTERM and SIGHUP set the flag and no longer end this process.
#[cfg(feature = "cli")]
pub(crate) fn catch() {
    // This fails only if a handler is already there, which serves as well.
    let _ = ctrlc::set_handler(|| REQUESTED.store(true, Ordering::Relaxed));
}

/// Whether the user asked to stop. An outcome that arrives after that means nothing.
pub(crate) fn requested() -> bool {
    REQUESTED.load(Ordering::Relaxed)
}
