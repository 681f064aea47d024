//! Trying each piece of probe code on known values, to learn which a command runs soundly and how
//! it spells each kind of value.

use std::collections::BTreeMap;

use somacheck_judge::{Language, Program};

use super::script::{Answer, Execute, Script};
use crate::language::{
    dialect::{Absence, Dialect, Matcher},
    support,
};

/// The probe code that works on one command.
pub(super) struct Calibration {
    pub(super) dialect: &'static Dialect,
    pub(super) int_reader: Option<&'static str>,
    pub(super) str_reader: Option<&'static str>,
    pub(super) kind_readers: Vec<KindReader>,
    pub(super) matchers: Vec<&'static Matcher>,
    /// The piece of [`Dialect::absence`] that works.
    pub(super) absence: Option<&'static str>,
    pub(super) refers_to: Option<&'static str>,
    pub(super) same_cell: Option<&'static str>,
}

pub(super) struct KindReader {
    pub(super) code: &'static str,
    /// What it prints for each kind that it tells from all others.
    pub(super) spellings: BTreeMap<String, &'static str>,
}

/// Runs pieces of code that do not depend on each other.
struct Calibrator<'a> {
    language: Language,
    execute: Execute<'a>,
}

impl Calibration {
    pub(super) fn learn(language: Language, execute: Execute<'_>) -> Self {
        let dialect = support(language).dialect;
        let calibrator = Calibrator { language, execute };
        let mut calibration = Self {
            dialect,
            int_reader: calibrator.echo(dialect.int_readers, "Int", "7"),
            str_reader: calibrator.echo(dialect.str_readers, "Str", "x y"),
            kind_readers: dialect.kind_readers.iter().map(|code| calibrator.kinds(code)).collect(),
            matchers: dialect
                .matchers
                .iter()
                .filter(|matcher| calibrator.matches(matcher))
                .collect(),
            absence: None,
            refers_to: dialect.refers_to.filter(|code| {
                let code = format!("{} {code}", dialect.reference_to.replace("{path}", "{first}"));
                calibrator.tells_cells_apart(&code.replace("{path}", "{second}"))
            }),
            same_cell: dialect.same_cell.filter(|code| calibrator.tells_cells_apart(code)),
        };
        calibration.absence = calibrator.absence(&calibration);
        calibration
    }

    /// The first reader that recognises `kind`.
    pub(super) fn reader_of(&self, kind: &str) -> Option<usize> {
        self.kind_readers.iter().position(|reader| reader.spellings.values().any(|k| *k == kind))
    }
}

impl Calibrator<'_> {
    /// The answer of each piece. After one that is fatal, the rest are run anew.
    fn run(&self, pieces: &[String]) -> Vec<Option<Answer>> {
        let empty = Program::new(self.language, "");
        let mut answers = Vec::new();
        while answers.len() < pieces.len() {
            let rest = pieces[answers.len()..].iter().map(String::as_str);
            let found =
                Script::new(support(self.language).dialect, "", "", rest).run(&empty, self.execute);
            // Code that does not even start, or fails on an Int, is of no use.
            if found.is_empty() || (answers.is_empty() && found[0].was_fatal) {
                answers.extend(found.into_iter().map(Some));
                break;
            }
            answers.extend(found.into_iter().map(Some));
        }
        answers.resize(pieces.len(), None);
        answers
    }

    fn prints(&self, pieces: &[String]) -> Vec<Option<String>> {
        let printed = |answer: Option<Answer>| answer.filter(|a| !a.was_fatal).map(|a| a.text);
        self.run(pieces).into_iter().map(printed).collect()
    }

    /// The first of `readers` that prints `text` for the sample of `kind`, and takes that alone.
    fn echo(&self, readers: &[&'static str], kind: &str, text: &str) -> Option<&'static str> {
        let Dialect { samples, print, .. } = support(self.language).dialect;
        let (_, sample) = samples.iter().find(|(name, _)| *name == kind)?;
        readers.iter().copied().find(|reader| {
            let pieces = [format!("5 {sample} {reader}"), (*print).to_owned()];
            self.prints(&pieces) == [Some(text.to_owned()), Some("5".to_owned())]
        })
    }

    fn kinds(&self, code: &'static str) -> KindReader {
        let Dialect { samples, print, .. } = support(self.language).dialect;
        let mut pieces: Vec<_> =
            samples.iter().map(|(_, sample)| format!("{sample} {code}")).collect();
        pieces.insert(0, format!("5 7 {code}"));
        pieces.insert(1, (*print).to_owned());
        // What is printed for a value with an identity, or with content, may change with the value.
        pieces.extend(samples.iter().map(|(_, sample)| format!("{sample} {code}")));
        let printed = self.prints(&pieces);
        let (first, second) = printed[2..].split_at(samples.len());
        let shows_content = printed[0].as_deref().is_some_and(|text| text.ends_with('7'));
        let mut spellings = BTreeMap::new();
        for (index, (kind, _)) in samples.iter().enumerate() {
            let has_fixed_spelling =
                !shows_content || ["True", "False", "Nil", "Void"].contains(kind);
            if let Some(text) = &first[index]
                && printed[1].as_deref() == Some("5")
                && has_fixed_spelling
                && second[index] == first[index]
                && first
                    .iter()
                    .zip(*samples)
                    .all(|(other, (k, _))| *other != first[index] || k == kind)
            {
                spellings.insert(text.clone(), *kind);
            }
        }
        KindReader { code, spellings }
    }

    /// Whether `matcher` takes one value, and recognises its sample and nothing near it.
    fn matches(&self, matcher: &Matcher) -> bool {
        let Some(code) = (matcher.code)(&(matcher.sample)()) else { return false };
        let code = code.replace("{mark}", "somacheck");
        let mut pieces =
            vec![format!("5 {} {code}", matcher.hit), support(self.language).dialect.print.into()];
        pieces.extend(matcher.misses.iter().map(|miss| format!("{miss} {code}")));
        match &self.run(&pieces)[..] {
            [Some(hit), Some(beneath), misses @ ..] if hit.is_match() && beneath.text == "5" => {
                misses.iter().all(|miss| miss.as_ref().is_some_and(|miss| !miss.is_match()))
            }
            _ => false,
        }
    }

    fn absence(&self, calibration: &Calibration) -> Option<&'static str> {
        let on_both = |code: &str, reader: &str| {
            ["a", "c"].map(|name| {
                let path = &format!("somacheck{}{name}", calibration.dialect.separator);
                format!("{} {} {reader}", calibration.dialect.setup, code.replace("{path}", path))
            })
        };
        match calibration.dialect.absence {
            Absence::Fatal(code) => {
                let fatal: Vec<_> =
                    self.run(&on_both(code, "")).into_iter().map(|a| Some(a?.was_fatal)).collect();
                (fatal == [Some(false), Some(true)]).then_some(code)
            }
            Absence::Reads { codes, kind } => {
                let reader = &calibration.kind_readers[calibration.reader_of(kind)?];
                codes.iter().copied().find(|code| {
                    let printed = self.prints(&on_both(code, reader.code)).into_iter();
                    let is_missing =
                        printed.map(|text| Some(reader.spellings.get(&text?) == Some(&kind)));
                    is_missing.eq([Some(false), Some(true)])
                })
            }
        }
    }

    fn tells_cells_apart(&self, code: &str) -> bool {
        let pieces = ["a", "b"].map(|name| {
            let code =
                code.replace("{first}", "somacheck.a").replace("{mark}", &format!("mark{name}"));
            let code = code.replace("{second}", &format!("somacheck.{name}"));
            format!("{} {code}", support(self.language).dialect.setup)
        });
        self.prints(&pieces) == [Some("1".to_owned()), Some("0".to_owned())]
    }
}
