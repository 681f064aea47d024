//! The colours of a terminal.

use anstyle::{AnsiColor, Style};

pub(crate) const BAD: Style = AnsiColor::Red.on_default().bold();
pub(crate) const OPEN: Style = AnsiColor::Yellow.on_default().bold();
pub(crate) const GOOD: Style = AnsiColor::Green.on_default().bold();
pub(crate) const STRONG: Style = Style::new().bold();
pub(super) const EXPECTED: Style = AnsiColor::Green.on_default();
pub(super) const FOUND: Style = AnsiColor::Red.on_default();
