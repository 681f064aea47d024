//! Ctrl-C and its like, turned into a flag so that each process is ended and each result is kept.

use std::sync::{
    Arc, LazyLock,
    atomic::{AtomicBool, Ordering},
};

static REQUESTED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

/// The exit status after an interruption, as shells report SIGINT.
pub(crate) const EXIT_STATUS: u8 = 130;

/// From now on each signal that asks this process to end sets the flag instead.
#[cfg(feature = "cli")]
pub(crate) fn catch() {
    use signal_hook::consts::{SIGALRM, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2};
    static CAUGHT: std::sync::Once = std::sync::Once::new();
    CAUGHT.call_once(|| {
        let hangup = (!ignores_hangups()).then_some(SIGHUP);
        for signal in
            [SIGINT, SIGTERM, SIGQUIT, SIGALRM, SIGUSR1, SIGUSR2].into_iter().chain(hangup)
        {
            // Without a handler the signal still ends the process.
            let _ = signal_hook::flag::register(signal, Arc::clone(&REQUESTED));
        }
    });
}

/// Whether this process was started as `nohup` does it. Asking the system takes unsafe code, but a
/// child inherits the setting and can show it.
#[cfg(feature = "cli")]
fn ignores_hangups() -> bool {
    let probe = std::process::Command::new("/bin/sh").args(["-c", "kill -HUP $$"]).output();
    probe.is_ok_and(|it| it.status.success())
}

/// Whether the user asked to stop. An outcome that arrives after that means nothing.
pub(crate) fn requested() -> bool {
    REQUESTED.load(Ordering::Relaxed)
}
