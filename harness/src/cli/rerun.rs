//! The command that shows a result again.

use super::options::{ImplementationFlags, ReadingsFlag};
use crate::{
    results::{CaseResult, Grade, Origin, Results},
    text::visible,
};

/// Gives one to each case that neither passed nor was skipped, and to each finding with a file.
pub(super) fn add_to(
    results: &mut Results,
    readings: &ReadingsFlag,
    implementation: &ImplementationFlags,
) {
    for case in
        results.cases.iter_mut().filter(|it| !matches!(it.outcome, Grade::Pass | Grade::Skip))
    {
        case.rerun = arguments(case, results.strict).map(|arguments| {
            let start = ["somacheck", "test"].map(str::to_owned);
            shell_line(
                start
                    .into_iter()
                    .chain(arguments)
                    .chain(readings.word())
                    .chain(implementation.words()),
            )
        });
    }
}

fn arguments(case: &CaseResult, strict: bool) -> Option<Vec<String>> {
    let (path, is_strict) = match &case.origin {
        Origin::Suite => (None, strict),
        Origin::Path(path) => (Some(path.to_string_lossy().into_owned()), strict),
        Origin::Search(found) => (Some(found.file.clone()?), strict || case.is_reading()),
        Origin::Probe | Origin::Baseline => return None,
    };
    let filter = case.found().is_none().then_some(["--filter", &case.id]);
    let flags = ["--lang", &case.language].into_iter().chain(filter.into_iter().flatten());
    Some(
        path.into_iter()
            .chain(flags.chain(is_strict.then_some("--strict")).map(str::to_owned))
            .collect(),
    )
}

/// `words` as a command line that a POSIX shell splits back into the same words.
fn shell_line(words: impl IntoIterator<Item = String>) -> String {
    let quote = |word: String| {
        shlex::try_quote(&word).map_or_else(|_| visible(&word), |it| it.into_owned())
    };
    words.into_iter().map(quote).collect::<Vec<_>>().join(" ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_shell_line_splits_back() {
        let words = ["my soma", "it's", "$(x)", "{}", ""];
        assert_eq!(shlex::split(&shell_line(words.map(str::to_owned))).unwrap(), words);
    }
}
