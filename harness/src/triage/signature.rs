//! What tells one fault from another.
//!
//! Every token of a reduced program is needed. So its *traits*, which are the clauses that it passes
//! through, the words that it names and the oddities of its tokens, describe the fault. A long program
//! that has all the traits of a cause most likely fails for that reason.

use std::{
    collections::{BTreeSet, HashMap},
    sync::OnceLock,
};

use somacheck_judge::{ClauseId, Explanation, Language, Outcome, Part, Program, RulingId, Status};

use crate::{
    catalog::Catalog, differential::Difference, engine::reference::ReferenceRun, language::support,
    results::FindingKind,
};

/// How many words of its message identify a crash that names no signal, exception or line.
const SITE_WORDS: usize = 5;

/// Clauses, and shapes such as `negative`.
pub(super) type Traits = BTreeSet<ClauseId>;

/// How a difference shows: the reference's error, the implementation's status, and the wrong part.
pub(super) type Symptom = (Option<String>, Status, Option<Part>);

#[derive(Clone, PartialEq)]
pub(crate) struct Signature {
    pub(super) language: Language,
    pub(super) kind: FindingKind,
    pub(super) traits: Traits,
    /// Where it crashed, if it did.
    pub(super) site: String,
    rulings: BTreeSet<RulingId>,
    /// The readings that explain it, if any do.
    pub(super) answers: Option<Vec<(RulingId, String)>>,
}

impl Signature {
    pub(super) fn of(difference: &Difference) -> Self {
        let is_crash = difference.kind == FindingKind::Crash;
        Self {
            language: difference.program().language,
            kind: difference.kind,
            traits: traits(&difference.run),
            site: if is_crash { crash_site(&difference.outcome) } else { String::new() },
            answers: match &difference.verdict.explanation {
                Some(Explanation::Answers { answers, .. }) => Some(answers.clone()),
                _ => None,
            },
            rulings: difference.verdict.rulings.iter().cloned().collect(),
        }
    }

    /// Whether the fault with this signature would account for `other`.
    pub(super) fn explains(&self, other: &Self) -> bool {
        let (own, theirs) = (self.kind, other.kind);
        self.language == other.language
            && match own {
                FindingKind::SpecGap => {
                    own == theirs
                        && match (&self.answers, &other.answers) {
                            (Some(ours), Some(others)) => ours.iter().all(|it| others.contains(it)),
                            (None, None) => self.rulings.is_subset(&other.rulings),
                            _ => false,
                        }
                }
                _ => {
                    (own == theirs && self.site == other.site || may_hide(theirs, own))
                        && self.traits.is_subset(&other.traits)
                }
            }
    }

    /// Whether it is a crash at a known line of the implementation.
    pub(super) fn names_line(&self) -> bool {
        self.site.split(' ').any(is_line)
    }

    /// Whether `run` has all that one of `faults` needs.
    pub(crate) fn any_is_met(faults: &[Self], run: &ReferenceRun) -> bool {
        let mut faults = faults.iter().filter(|it| it.language == run.program.language).peekable();
        let Some(traits) = faults.peek().map(|_| traits(run)) else { return false };
        faults.any(|fault| fault.traits.is_subset(&traits))
    }
}

/// Whether a difference of the kind `seen` may come from a fault of the kind `cause`. A bug also
/// shows in programs that touch a ruling, and can keep a loop from ending.
pub(super) fn may_hide(seen: FindingKind, cause: FindingKind) -> bool {
    cause == FindingKind::Bug && matches!(seen, FindingKind::SpecGap | FindingKind::Timeout)
}

pub(super) fn traits(run: &ReferenceRun) -> Traits {
    let shapes = somacheck_generator::shapes(&run.program).into_iter().map(ClauseId::new);
    distinctive_clauses(run).chain(named_words(&run.program)).cloned().chain(shapes).collect()
}

/// The clause of each word that `program` reads as a value. A read passes through none of them.
pub(super) fn named_words(program: &Program) -> impl Iterator<Item = &ClauseId> {
    const COUNT: usize = Language::ALL.len();
    static WORDS: [OnceLock<HashMap<&str, &ClauseId>>; COUNT] = [const { OnceLock::new() }; COUNT];
    let language = program.language;
    let words = WORDS[language as usize].get_or_init(|| {
        let word = |id: &'static ClauseId| {
            let mut prefixes = support(language).word_prefixes.iter();
            Some((prefixes.find_map(|prefix| id.strip_prefix(prefix))?, id))
        };
        Catalog::of(language).clauses.iter().filter_map(|clause| word(&clause.id)).collect()
    });
    program.source.split_whitespace().filter_map(|token| words.get(token).copied())
}

/// The clauses that the run passed through and the program `0` does not, the latest first.
pub(super) fn distinctive_clauses(run: &ReferenceRun) -> impl Iterator<Item = &ClauseId> {
    const COUNT: usize = Language::ALL.len();
    static COMMON: [OnceLock<Vec<ClauseId>>; COUNT] = [const { OnceLock::new() }; COUNT];
    let language = run.program.language;
    let common = COMMON[language as usize]
        .get_or_init(|| ReferenceRun::new(Program::new(language, "0"), 10).annotations.clauses);
    run.annotations.clauses.iter().rev().filter(|clause| !common.contains(clause))
}

pub(super) fn symptom(difference: &Difference) -> Symptom {
    let part = difference.verdict.mismatches.first().map(|mismatch| mismatch.part);
    (difference.run.outcome.error_kind.clone(), difference.outcome.status, part)
}

/// The words of a crash's message that stay the same while its program is reduced: the signal or
/// exit status, the exception, and the line of the implementation.
fn crash_site(outcome: &Outcome) -> String {
    let message = outcome.message.as_deref().unwrap_or_default();
    // Later lines may quote the program.
    let message = message.lines().next().unwrap_or_default();
    let words = message.split(|c: char| !c.is_alphanumeric() && !"_.:".contains(c));
    let words: Vec<_> =
        words.map(|it| it.trim_matches([':', '.'])).filter(|it| !it.is_empty()).collect();
    let identifies = |&(index, word): &(usize, &&str)| {
        word.starts_with("SIG")
            || ["Error", "Exception"].iter().any(|end| word.ends_with(end))
            || is_line(word)
            || index > 0 && words[index - 1] == "status" && is_number(word)
    };
    let mut site: Vec<_> = words.iter().enumerate().filter(identifies).map(|(_, it)| *it).collect();
    if site.is_empty() {
        let fixed = message.split(|c: char| c.is_ascii_digit() || "'\"`".contains(c)).next();
        site.extend(fixed.unwrap_or_default().split_whitespace().take(SITE_WORDS));
    }
    site.join(" ")
}

fn is_number(word: &str) -> bool {
    word.bytes().all(|byte| byte.is_ascii_digit())
}

/// Whether `word` is a place in the implementation, such as `vm.rs:41`.
fn is_line(word: &str) -> bool {
    let mut parts = word.split(':');
    parts.next().is_some_and(|file| file.contains('.') && !file.starts_with("program."))
        && parts.next().is_some_and(is_number)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_crash_site_leaves_out_what_depends_on_the_program() {
        for (message, site) in [
            ("killed by signal 6 (SIGABRT); stderr: free(): 0x55d0", "SIGABRT"),
            ("exit status 1 and a crash trace; stderr: KeyError: 'a'", "1 KeyError"),
            ("exit status 101; stderr: panicked at src/vm.rs:41:9: len 3", "101 vm.rs:41:9"),
            ("exit status 120; stderr: program.soma:3: lost", "120"),
            ("it panicked: no Cell `a`", "it panicked: no Cell"),
        ] {
            assert_eq!(crash_site(&Outcome::because(Status::Crash, message)), site);
        }
    }
}
