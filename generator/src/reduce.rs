//! Reduces whole programs, and measures the result.

use rustc_hash::FxHashMap;
use somacheck_judge::Program;

use crate::{
    interest::Interest,
    language::{backend, reads_input, texts},
};

/// Makes `program` smaller and simpler for as long as `predicate` finds it interesting.
///
/// Returns the last interesting candidate, or `program` if there was none. The caller must have
/// checked that `program` is interesting: the predicate is not asked about it.
///
/// The source, which may be malformed, is reduced first. A candidate that no longer reads input
/// loses its input. Then each module is dropped, put in place of its use, or reduced, and all that
/// is repeated while it helps. The input is dropped last.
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
        answers: [(program.clone(), Interest::Invalid)].into_iter().collect(),
        stopped: false,
    };
    search.reduce_text(None);
    while !search.best.files.is_empty() {
        let before = search.best.clone();
        search.reduce_modules();
        if search.best == before {
            break;
        }
        search.reduce_text(None);
    }
    if !search.best.stdin.is_empty() {
        search.offer(search.best.clone().with_stdin(""));
    }
    search.best
}

/// How many tokens `program` and its modules have, even if they are malformed.
///
/// Each brace counts as one, and so does SOMA's `>name`. Comments do not count.
pub fn token_count(program: &Program) -> usize {
    texts(program).map(|text| backend(program.language).token_count(text)).sum()
}

/// The unusual lexical traits of `program` and its modules, such as `negative` for a negative
/// literal.
///
/// Clause coverage does not show these, so they help to tell reduced programs apart. A trait is
/// listed once for each token that has it.
pub fn shapes(program: &Program) -> Vec<&'static str> {
    let folders = program.files.keys().filter(|path| path.contains('/')).map(|_| "in a folder");
    texts(program).flat_map(|text| backend(program.language).shapes(text)).chain(folders).collect()
}

/// The state of one reduction.
struct Search<'a> {
    best: Program,
    predicate: &'a mut dyn FnMut(&Program) -> Interest,
    /// The answer to give if a candidate comes again, as passes often repeat one.
    answers: FxHashMap<Program, Interest>,
    stopped: bool,
}

impl Search<'_> {
    /// Reduces the module at `path`, or with none the source.
    fn reduce_text(&mut self, path: Option<&String>) {
        let text = path.map_or(Some(&self.best.source), |path| self.best.files.get(path));
        let Some(text) = text.cloned() else { return };
        backend(self.best.language).reduce(&text, &mut |text| {
            let mut candidate = self.best.with_source(&self.best.source);
            match path {
                Some(path) => _ = candidate.files.insert(path.clone(), text.to_owned()),
                None => text.clone_into(&mut candidate.source),
            }
            if !reads_input(&candidate) {
                candidate.stdin.clear();
            }
            self.offer(candidate)
        });
    }

    fn reduce_modules(&mut self) {
        let paths: Vec<_> = self.best.files.keys().cloned().collect();
        for path in &paths {
            let mut candidate = self.best.clone();
            candidate.files.remove(path);
            if self.offer(candidate) != Interest::Interesting
                && let Some(inlined) = backend(self.best.language).inline_module(&self.best, path)
            {
                self.offer(inlined);
            }
        }
        paths.iter().for_each(|path| self.reduce_text(Some(path)));
    }

    fn offer(&mut self, candidate: Program) -> Interest {
        if self.stopped {
            return Interest::Stop;
        }
        if candidate.source.is_empty() {
            return Interest::Invalid;
        }
        if let Some(interest) = self.answers.get(&candidate) {
            return *interest;
        }
        let interest = (self.predicate)(&candidate);
        self.stopped = interest == Interest::Stop;
        if interest == Interest::Interesting {
            self.best = candidate.clone();
            self.answers.insert(candidate, Interest::Invalid);
        } else {
            self.answers.insert(candidate, interest);
        }
        interest
    }
}
