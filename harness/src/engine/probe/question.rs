//! The questions that an expectation raises, and what the answers mean.

use somacheck_judge::{Expectation, PartialState, Pattern};

use super::{calibration::Calibration, script::Answer};
use crate::{
    language::dialect::{Absence, Dialect},
    text::clip,
};

/// The topmost of the numbers that are put beneath the program's AL to mark its end. Each one below it is one more.
const TOP_SENTINEL: usize = 1_246_000_000;
const SENTINELS: usize = 8;
/// How many values are printed after the expected ones, to find the sentinels.
const EXTRA_READS: usize = 4;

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
    /// Through one of [`Calibration::kind_readers`].
    Kind(usize),
    /// Through one of [`Calibration::matchers`], which was asked for this value.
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

/// Code that pushes the sentinels.
pub(super) fn sentinels() -> String {
    (0..SENTINELS).rev().map(|depth| format!("{} ", TOP_SENTINEL + depth)).collect()
}

/// The questions in an order in which none disturbs another: those that write come after those
/// that read a payload, and those that are meant to be fatal come last.
pub(super) fn plan(expectation: &Expectation, calibration: &Calibration) -> Vec<Question> {
    let dialect = calibration.dialect;
    let mut questions = Vec::new();
    let mut absences = Vec::new();
    for (path, wanted) in &expectation.store {
        let topic = Topic::Path(path.clone());
        if *wanted == Pattern::Absent {
            let code = absence_code(calibration).map(|code| code.replace("{path}", path));
            absences.extend(code.map(|code| Question { code, topic, reading: Reading::Absence }));
        } else if let Some((reader, reading)) = reader_for(wanted, calibration) {
            let code = format!("{} {reader}", dialect.read.replace("{path}", path));
            questions.push(Question { code, topic, reading });
        }
    }
    if let Some(al) = &expectation.al {
        for wanted in al {
            let skip = || (dialect.drop.to_owned(), Reading::Nothing);
            let (code, reading) = reader_for(wanted, calibration).unwrap_or_else(skip);
            questions.push(Question { code, topic: Topic::Al, reading });
        }
        let extra_read = || Question {
            code: dialect.print.into(),
            topic: Topic::Beneath,
            reading: Reading::Int,
        };
        questions.extend(std::iter::repeat_with(extra_read).take(EXTRA_READS));
    }
    for (index, (first, second, _)) in expectation.cell_pairs().into_iter().enumerate() {
        let code = calibration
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

fn absence_code(calibration: &Calibration) -> Option<String> {
    let reader = match calibration.dialect.absence {
        Absence::Fatal(_) => "",
        Absence::Reads { kind, .. } => calibration.kind_readers[calibration.reader_of(kind)?].code,
    };
    Some(format!("{} {reader}", calibration.absence?))
}

/// Code that takes a value and shows whether it is `wanted`.
fn reader_for(wanted: &Pattern, calibration: &Calibration) -> Option<(String, Reading)> {
    if let Some(code) = calibration.matchers.iter().find_map(|matcher| (matcher.code)(wanted)) {
        return Some((code, Reading::Match(wanted.clone())));
    }
    let by_kind = |kind| {
        calibration.reader_of(kind).map(|at| (calibration.kind_readers[at].code, Reading::Kind(at)))
    };
    let (code, reading) = match wanted {
        Pattern::Int(_) => (calibration.int_reader?, Reading::Int),
        Pattern::Str(_) => (calibration.str_reader?, Reading::Str),
        Pattern::Bool(truth) => by_kind(if *truth { "True" } else { "False" })?,
        Pattern::Type(name) => by_kind(name)?,
        Pattern::RefTo(path) => {
            let code = calibration.refers_to?.replace("{path}", path);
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
    calibration: &Calibration,
    answered: &[(Question, Answer)],
) -> PartialState {
    let mut seen = PartialState::default();
    let (mut al, mut beneath) = (Vec::new(), Vec::new());
    let mut broke_off = false;
    for (question, answer) in answered {
        match &question.topic {
            Topic::Al => {
                al.push(interpret(&question.reading, answer, calibration));
                broke_off = answer.was_fatal;
            }
            Topic::Beneath if !answer.was_fatal => beneath.push(answer.text.as_str()),
            Topic::Beneath => {}
            Topic::Path(path) => {
                seen.store.insert(path.clone(), interpret(&question.reading, answer, calibration));
            }
            Topic::Pair(index) => {
                seen.pairs.insert(*index, (!answer.was_fatal).then(|| answer.text == "1"));
            }
        }
    }
    if expectation.al.is_some() {
        seen.al = if broke_off { cut_at_sentinel(al) } else { measure(al, &beneath) };
    }
    seen
}

fn sentinel_depth(text: &str) -> Option<usize> {
    text.parse::<usize>().ok()?.checked_sub(TOP_SENTINEL).filter(|&depth| depth < SENTINELS)
}

/// The whole AL, given the `values` taken from its top and the values printed `beneath` them.
fn measure(mut values: Vec<Pattern>, beneath: &[&str]) -> Option<Vec<Pattern>> {
    if let Some(missing) = sentinel_depth(beneath.first()?) {
        values.truncate(values.len().saturating_sub(missing));
        return Some(values);
    }
    let excess = beneath.iter().take_while(|text| sentinel_depth(text).is_none());
    values.extend(excess.map(|text| Pattern::int(text).unwrap_or_else(|| printed(text))));
    if beneath.iter().all(|text| sentinel_depth(text).is_none()) {
        values.push(Pattern::Other("and perhaps more".to_owned()));
    }
    Some(values)
}

/// The AL as far as a value that ended the run, which may have been a sentinel.
fn cut_at_sentinel(mut values: Vec<Pattern>) -> Option<Vec<Pattern>> {
    if values.last() == Some(&Pattern::Unseen) {
        return None;
    }
    let sentinel = TOP_SENTINEL.to_string();
    match values.iter().position(|value| value.to_string().contains(&sentinel)) {
        Some(end) => values.truncate(end),
        None => values.push(Pattern::Other("and perhaps more".to_owned())),
    }
    Some(values)
}

fn printed(text: &str) -> Pattern {
    Pattern::Other(format!("printed as {}", clip(text, 60)))
}

fn interpret(reading: &Reading, answer: &Answer, calibration: &Calibration) -> Pattern {
    let text = answer.text.as_str();
    let other = |description: &str| Pattern::Other(description.to_owned());
    let is_no = |kind: &str| Pattern::Other(format!("no {kind}, printed as {}", clip(text, 60)));
    match (reading, answer.was_fatal) {
        (Reading::Nothing, _) => Pattern::Unseen,
        (Reading::Absence, true) if matches!(calibration.dialect.absence, Absence::Fatal(_)) => {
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
        (Reading::Int, _) => Pattern::int(text).unwrap_or_else(|| printed(text)),
        (Reading::Str, _) => Pattern::Str(text.to_owned()),
        (Reading::RefersTo(path), _) if text == "1" => Pattern::RefTo(path.clone()),
        (Reading::RefersTo(_), _) => other("no CellRef to that Cell"),
        (Reading::Kind(reader), _) => match calibration.kind_readers[*reader].spellings.get(text) {
            Some(&"True") => Pattern::Bool(true),
            Some(&"False") => Pattern::Bool(false),
            Some(kind) => Pattern::Type((*kind).to_owned()),
            None => Pattern::Other(format!(
                "another value: `{}` gave {}",
                calibration.kind_readers[*reader].code,
                clip(text, 60)
            )),
        },
        (Reading::Absence, _) => match calibration.dialect.absence {
            Absence::Reads { kind, .. } if spells(calibration, kind, text) => Pattern::Absent,
            _ => other("a Cell"),
        },
    }
}

fn spells(calibration: &Calibration, kind: &str, text: &str) -> bool {
    calibration
        .reader_of(kind)
        .is_some_and(|at| calibration.kind_readers[at].spellings.get(text) == Some(&kind))
}
