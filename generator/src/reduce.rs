//! Reduces whole programs, and measures the result.

use rustc_hash::FxHashMap;
use somacheck_judge::Program;

use crate::{interest::Interest, language::backend};

/// Makes `program` smaller and simpler for as long as `predicate` finds it interesting.
///
/// Returns the last interesting candidate, or `program` if there was none. The caller must have
/// checked that `program` is interesting: the predicate is not asked about it.
///
/// The source, which may be malformed, is reduced first. A candidate that no longer reads input
/// loses its input. Then each module file is dropped in turn, and last the input.
///
/// The predicate never gets the same program twice or an empty source, and is not called again
/// after it answers [`Interest::Stop`].
pub fn reduce<I: Into<Interest>>(
    program: &Program,
    mut predicate: impl FnMut(&Program) -> I,
) -> Program {
    let mut search = Search {
        best: program.clone(),
        predicate: &mut |candidate| predicate(candidate).into(),
        refused: FxHashMap::default(),
        stopped: false,
    };
    backend(program.language).reduce(&program.source, &mut |source| search.try_source(source));
    for path in program.files.keys() {
        let mut candidate = search.best.clone();
        candidate.files.remove(path);
        search.offer(candidate);
    }
    if !search.best.stdin.is_empty() {
        search.offer(search.best.clone().with_stdin(""));
    }
    search.best
}

/// How many tokens the source of `program` has, even if it is malformed.
///
/// Each brace counts as one, and so does SOMA's `>name`. Comments do not count.
pub fn token_count(program: &Program) -> usize {
    backend(program.language).token_count(&program.source)
}

/// The unusual lexical traits of the source of `program`, such as `negative` for a negative
/// literal.
///
/// Clause coverage does not show these, so they help to tell reduced programs apart. A trait is
/// listed once for each token that has it.
pub fn shapes(program: &Program) -> Vec<&'static str> {
    backend(program.language).shapes(&program.source)
}

/// The state of one reduction.
struct Search<'a> {
    best: Program,
    predicate: &'a mut dyn FnMut(&Program) -> Interest,
    /// The answer to each source that was not interesting, since passes often repeat a candidate.
    refused: FxHashMap<String, Interest>,
    stopped: bool,
}

impl Search<'_> {
    fn try_source(&mut self, source: &str) -> Interest {
        if let Some(interest) = self.refused.get(source) {
            return *interest;
        }
        let mut candidate = self.best.with_source(source);
        if !reads_input(&candidate) {
            candidate.stdin.clear();
        }
        let interest = self.offer(candidate);
        if interest != Interest::Interesting {
            self.refused.insert(source.to_owned(), interest);
        }
        interest
    }

    fn offer(&mut self, candidate: Program) -> Interest {
        if self.stopped {
            return Interest::Stop;
        }
        if candidate.source.is_empty() {
            return Interest::Invalid;
        }
        let interest = (self.predicate)(&candidate);
        match interest {
            Interest::Interesting => self.best = candidate,
            Interest::Stop => self.stopped = true,
            Interest::Uninteresting | Interest::Invalid => {}
        }
        interest
    }
}

fn reads_input(program: &Program) -> bool {
    let backend = backend(program.language);
    program.files.values().chain([&program.source]).any(|text| backend.reads_input(text))
}
