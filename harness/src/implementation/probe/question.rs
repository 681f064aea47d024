//! The questions that an expectation raises, and what the answers mean.

use super::{Absence, Dialect, learn::Manners, script::Answer};
use crate::{
    case::{Expectation, Pattern},
    outcome::canonical_int,
    text::clip,
    verdict::Seen,
};

/// The topmost of the numbers that lie beneath the program's AL. Each one below it is one more.
const FLOOR: usize = 1_246_000_000;
const FLOOR_DEPTH: usize = 8;
/// How many values are printed after the expected ones, to find the floor.
const SOUNDINGS: usize = 4;

/// One piece of probe code.
pub(super) struct Question {
    pub(super) code: String,
    topic: Topic,
    reading: Reading,
}

enum Topic {
    /// The next value of the AL.
    Al,
    /// The next value after the expected ones.
    Beneath,
    Path(String),
    /// An index into [`Expectation::cell_pairs`].
    Pair(usize),
}

/// How to read an answer.
enum Reading {
    Int,
    Str,
    /// Through one of [`Manners::kind_readers`].
    Kind(usize),
    /// Through one of [`Manners::matchers`], which was asked for this value.
    Match(Pattern),
    RefersTo(String),
    Absence,
    /// The value was only taken out of the way.
    Nothing,
}

impl Question {
    pub(super) fn is_about_al(&self) -> bool {
        matches!(self.topic, Topic::Al | Topic::Beneath)
    }

    pub(super) fn is_about_store(&self) -> bool {
        matches!(self.topic, Topic::Path(_) | Topic::Pair(_))
    }
}

/// Code that pushes the floor.
pub(super) fn floor() -> String {
    (0..FLOOR_DEPTH).rev().map(|depth| format!("{} ", FLOOR + depth)).collect()
}

/// The questions in an order in which none disturbs another: those that write come after those
/// that read a payload, and those that are meant to be fatal come last.
pub(super) fn plan(expectation: &Expectation, manners: &Manners) -> Vec<Question> {
    let dialect = manners.dialect;
    let mut questions = Vec::new();
    let mut absences = Vec::new();
    for (path, wanted) in &expectation.store {
        let topic = Topic::Path(path.clone());
        if *wanted == Pattern::Absent {
            let code = absence_code(manners).map(|code| code.replace("{path}", path));
            absences.extend(code.map(|code| Question { code, topic, reading: Reading::Absence }));
        } else if let Some((reader, reading)) = reader_for(wanted, manners) {
            let code = format!("{} {reader}", dialect.read.replace("{path}", path));
            questions.push(Question { code, topic, reading });
        }
    }
    if let Some(al) = &expectation.al {
        for wanted in al {
            let skip = || (dialect.drop.to_owned(), Reading::Nothing);
            let (code, reading) = reader_for(wanted, manners).unwrap_or_else(skip);
            questions.push(Question { code, topic: Topic::Al, reading });
        }
        let sounding = || Question {
            code: dialect.print.into(),
            topic: Topic::Beneath,
            reading: Reading::Int,
        };
        questions.extend(std::iter::repeat_with(sounding).take(SOUNDINGS));
    }
    for (index, (first, second, _)) in expectation.cell_pairs().into_iter().enumerate() {
        let code = manners
            .same_cell
            .map(|code| code.replace("{first}", first).replace("{second}", second));
        questions.extend(code.map(|code| Question {
            code,
            topic: Topic::Pair(index),
            reading: Reading::Int,
        }));
    }
    match dialect.absence {
        Absence::Fatal(_) => questions.extend(absences),
        Absence::Reads { .. } => drop(questions.splice(0..0, absences)),
    }
    for (index, question) in questions.iter_mut().enumerate() {
        question.code = question.code.replace("{mark}", &format!("somacheck{index}"));
    }
    questions
}

fn absence_code(manners: &Manners) -> Option<String> {
    let reader = match manners.dialect.absence {
        Absence::Fatal(_) => "",
        Absence::Reads { kind, .. } => manners.kind_readers[manners.reader_of(kind)?].code,
    };
    Some(format!("{} {reader}", manners.absence?))
}

/// Code that takes a value and shows whether it is `wanted`.
fn reader_for(wanted: &Pattern, manners: &Manners) -> Option<(String, Reading)> {
    if let Some(code) = manners.matchers.iter().find_map(|matcher| (matcher.code)(wanted)) {
        return Some((code, Reading::Match(wanted.clone())));
    }
    let by_kind =
        |kind| manners.reader_of(kind).map(|at| (manners.kind_readers[at].code, Reading::Kind(at)));
    let (code, reading) = match wanted {
        Pattern::Int(_) => (manners.int_reader?, Reading::Int),
        Pattern::Str(_) => (manners.str_reader?, Reading::Str),
        Pattern::Bool(truth) => by_kind(if *truth { "True" } else { "False" })?,
        Pattern::Type(name) => by_kind(name)?,
        Pattern::RefTo(path) => {
            let code = manners.refers_to?.replace("{path}", path);
            return Some((code, Reading::RefersTo(path.clone())));
        }
        _ => return None,
    };
    Some((code.to_owned(), reading))
}

/// Gives up the question at `index`. A value of the AL must still be taken out of the way.
pub(super) fn withdraw(questions: &mut Vec<Question>, index: usize, dialect: &Dialect) {
    match &mut questions[index] {
        question if question.is_about_store() => drop(questions.remove(index)),
        Question { reading: Reading::Nothing, .. } | Question { topic: Topic::Beneath, .. } => {
            questions.retain(Question::is_about_store);
        }
        question => (question.code, question.reading) = (dialect.drop.to_owned(), Reading::Nothing),
    }
}

pub(super) fn conclude(
    expectation: &Expectation,
    manners: &Manners,
    answered: &[(Question, Answer)],
) -> Seen {
    let mut seen = Seen::default();
    let (mut al, mut beneath) = (Vec::new(), Vec::new());
    let mut broke_off = false;
    for (question, answer) in answered {
        match &question.topic {
            Topic::Al => {
                al.push(interpret(&question.reading, answer, manners));
                broke_off = answer.was_fatal;
            }
            Topic::Beneath if !answer.was_fatal => beneath.push(answer.text.as_str()),
            Topic::Beneath => {}
            Topic::Path(path) => {
                seen.store.insert(path.clone(), interpret(&question.reading, answer, manners));
            }
            Topic::Pair(index) => {
                seen.pairs.insert(*index, (!answer.was_fatal).then(|| answer.text == "1"));
            }
        }
    }
    if expectation.al.is_some() {
        seen.al = if broke_off { cut_at_floor(al) } else { measure(al, &beneath) };
    }
    seen
}

fn depth_in_floor(text: &str) -> Option<usize> {
    text.parse::<usize>().ok()?.checked_sub(FLOOR).filter(|&depth| depth < FLOOR_DEPTH)
}

/// The AL, of which `values` were taken, once the values `beneath` them show where it ended.
fn measure(mut values: Vec<Pattern>, beneath: &[&str]) -> Option<Vec<Pattern>> {
    if let Some(missing) = depth_in_floor(beneath.first()?) {
        values.truncate(values.len().saturating_sub(missing));
        return Some(values);
    }
    let excess = beneath.iter().take_while(|text| depth_in_floor(text).is_none());
    values
        .extend(excess.map(|text| canonical_int(text).map_or_else(|| printed(text), Pattern::Int)));
    if beneath.iter().all(|text| depth_in_floor(text).is_none()) {
        values.push(Pattern::Other("and perhaps more".to_owned()));
    }
    Some(values)
}

/// The AL as far as a value that ended the run, which may have been the floor.
fn cut_at_floor(mut values: Vec<Pattern>) -> Option<Vec<Pattern>> {
    if values.last() == Some(&Pattern::Unseen) {
        return None;
    }
    let floor = FLOOR.to_string();
    match values.iter().position(|value| value.to_string().contains(&floor)) {
        Some(end) => values.truncate(end),
        None => values.push(Pattern::Other("and perhaps more".to_owned())),
    }
    Some(values)
}

fn printed(text: &str) -> Pattern {
    Pattern::Other(format!("printed as {}", clip(text, 60)))
}

fn interpret(reading: &Reading, answer: &Answer, manners: &Manners) -> Pattern {
    let text = answer.text.as_str();
    let other = |description: &str| Pattern::Other(description.to_owned());
    let is_no = |kind: &str| Pattern::Other(format!("no {kind}, printed as {}", clip(text, 60)));
    match (reading, answer.was_fatal) {
        (Reading::Nothing, _) => Pattern::Unseen,
        (Reading::Absence, true) if matches!(manners.dialect.absence, Absence::Fatal(_)) => {
            Pattern::Absent
        }
        (Reading::Int, true) if !text.is_empty() => is_no("Int"),
        (Reading::Str, true) if !text.is_empty() => is_no("Str"),
        (Reading::Match(wanted), _) if answer.is_match() => wanted.clone(),
        (Reading::Match(_), _) => match text.lines().next() {
            Some(shown) => Pattern::Other(format!("another value, printed as {}", clip(shown, 60))),
            None => other("another value"),
        },
        (Reading::RefersTo(_), true) => other("no CellRef to that Cell"),
        (_, true) => other("reading it was fatal"),
        (Reading::Int, _) => canonical_int(text).map_or_else(|| printed(text), Pattern::Int),
        (Reading::Str, _) => Pattern::Str(text.to_owned()),
        (Reading::RefersTo(path), _) if text == "1" => Pattern::RefTo(path.clone()),
        (Reading::RefersTo(_), _) => other("no CellRef to that Cell"),
        (Reading::Kind(reader), _) => match manners.kind_readers[*reader].spellings.get(text) {
            Some(&"True") => Pattern::Bool(true),
            Some(&"False") => Pattern::Bool(false),
            Some(kind) => Pattern::Type((*kind).to_owned()),
            None => Pattern::Other(format!(
                "another value: `{}` gave {}",
                manners.kind_readers[*reader].code,
                clip(text, 60)
            )),
        },
        (Reading::Absence, _) => match manners.dialect.absence {
            Absence::Reads { kind, .. } if spells(manners, kind, text) => Pattern::Absent,
            _ => other("a Cell"),
        },
    }
}

fn spells(manners: &Manners, kind: &str, text: &str) -> bool {
    manners
        .reader_of(kind)
        .is_some_and(|at| manners.kind_readers[at].spellings.get(text) == Some(&kind))
}
