//! The text report, for a test or a search, and without colours for the library.

use std::fmt;

use anstream::adapter::strip_str;

use super::{findings, text};
use crate::results::{Finding, Results};

impl Results {
    pub(crate) fn styled(&self, is_verbose: bool) -> String {
        let body = if self.search.is_some() {
            findings::render(self)
        } else {
            text::render(self, is_verbose)
        };
        body + &self.styled_summary()
    }

    /// The verdict and the counts, on one line.
    pub(crate) fn styled_summary(&self) -> String {
        self.search.map_or_else(|| text::summary(self), |search| findings::summary(self, search))
    }
}

impl fmt::Display for Results {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut remarks = self.warnings.iter().chain(&self.doubt);
        remarks.try_for_each(|it| writeln!(f, "warning: {}", crate::text::visible(it)))?;
        write!(f, "{}", strip_str(self.styled(false).trim_end()))
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", strip_str(findings::report(&self.clone().into_case(false)).trim_end()))
    }
}
