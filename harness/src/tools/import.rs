//! Converting the `) TEST:` files of SonicField/soma into cases.
//!
//! A test there starts at `) TEST: name`, and may have `) EXPECT_AL:` (bottom first),
//! `) EXPECT_OUTPUT:`, `) EXPECT_ERROR:` and `) SKIP:` comments anywhere before the next test.

use std::collections::{HashMap, HashSet};

use somacheck_judge::{Ending, Expectation, Facet, Language, Pattern, Program, Stdout, judge};

use crate::{
    case::Case,
    engine::{implementation::DEFAULT_STEPS, reference::ReferenceRun},
    text::quoted,
};

/// What became of one file.
#[derive(Default)]
pub(crate) struct Conversion {
    pub(crate) cases: Vec<Case>,
    pub(crate) refusals: Vec<Refusal>,
}

/// Something that was not converted.
pub(crate) struct Refusal {
    pub(crate) line: usize,
    pub(crate) what: String,
    pub(crate) why: String,
}

/// One test as it is written.
#[derive(Default)]
struct Test<'a> {
    line: usize,
    name: &'a str,
    code: Vec<&'a str>,
    al: Option<&'a str>,
    output: Vec<&'a str>,
    error: Option<&'a str>,
    skip: Option<&'a str>,
    unknown_directive: Option<&'a str>,
}

pub(crate) fn convert(text: &str) -> Conversion {
    let (preamble, tests) = split(text);
    let mut conversion = Conversion::default();
    let (mut uses, mut taken) = (HashMap::new(), HashSet::new());
    for test in tests {
        let name = if test.name.is_empty() { "unnamed" } else { test.name };
        match test.to_case(name, &preamble) {
            Ok(mut case) => {
                // Names are unique in a case file.
                let repeats = uses.entry(name).or_insert(1);
                while !taken.insert(case.name.clone()) {
                    *repeats += 1;
                    case.name = format!("{name} ({repeats})");
                }
                conversion.cases.push(case);
            }
            Err(why) => {
                conversion.refusals.push(Refusal { line: test.line, what: quoted(name), why })
            }
        }
    }
    conversion
}

fn is_code(line: &str) -> bool {
    !(line.trim().is_empty() || line.trim_start().starts_with(')'))
}

/// What stands before the first test, and the tests.
fn split(text: &str) -> (Test<'_>, Vec<Test<'_>>) {
    let (mut preamble, mut tests) = (Test::default(), Vec::new());
    for (line, number) in text.lines().zip(1..) {
        let comment = line.trim().strip_prefix(')').and_then(|comment| comment.split_once(':'));
        let test = tests.last_mut().unwrap_or(&mut preamble);
        match comment.map(|(key, value)| (key.trim(), value.trim())) {
            Some(("TEST", name)) => tests.push(Test { line: number, name, ..Test::default() }),
            Some(("EXPECT_AL", al)) => test.al = Some(al),
            Some(("EXPECT_OUTPUT", output)) => test.output.extend(output.split("\\n")),
            Some(("EXPECT_ERROR", error)) => test.error = Some(error),
            Some(("SKIP", why)) => test.skip = Some(why),
            Some((key, _)) if key.starts_with("EXPECT_") => test.unknown_directive = Some(key),
            _ => test.code.push(line),
        }
    }
    (preamble, tests)
}

impl Test<'_> {
    fn to_case(&self, name: &str, preamble: &Self) -> Result<Case, String> {
        if let Some(why) = self.skip {
            return Err(format!("it is marked SKIP: {}", quoted(why)));
        }
        if let Some(directive) = self.unknown_directive {
            return Err(format!("{} is no known directive", quoted(directive)));
        }
        let code = self.code.iter().filter(|line| is_code(line));
        if code.flat_map(|line| line.split([' ', '\t', '{', '}'])).any(|token| token == ">use") {
            return Err("`>use` loads code of one host language, which is no part of SOMA".into());
        }
        let own = self.source();
        let with_preamble = format!("{}\n\n{own}", preamble.source());
        // The first that the reference passes is taken. What looks like a comment at the end may
        // close a string, and the code before the first test may define what this one uses.
        let attempt = |source: String| {
            let ReferenceRun { program, outcome, mut annotations, .. } =
                ReferenceRun::new(Program::new(Language::Soma1_1, source), DEFAULT_STEPS);
            let mut case = Case::new(name, program, self.expectation(outcome.stdout.as_deref())?);
            let passes = judge(&case.expectation, &outcome, false).mismatches.is_empty();
            // After another ending, the final state's open points are not why the test fails.
            annotations.touches.retain(|touch| passes || touch.facet == Facet::Whole);
            case.declare(&annotations);
            Ok::<_, String>((case, passes))
        };
        let (plain, passes) = attempt(own)?;
        for source in [self.code.join("\n"), with_preamble].into_iter().filter(|_| !passes) {
            if let (case, true) = attempt(source)? {
                return Ok(case);
            }
        }
        Ok(plain)
    }

    /// The code without the comments after its last line, which introduce the next test.
    fn source(&self) -> String {
        let end = self.code.iter().rposition(|line| is_code(line)).map_or(0, |last| last + 1);
        self.code[..end].join("\n").trim_matches('\n').to_owned()
    }

    fn expectation(&self, printed: Option<&str>) -> Result<Expectation, String> {
        let mut expectation = Expectation::default();
        if let Some(error) = self.error {
            let is_syntax = ["ParseError", "LexError"].contains(&error);
            expectation.ending = Ending::Fatal;
            expectation.error_kind = is_syntax.then(|| "syntax".to_owned());
        } else {
            expectation.al = self.al.map(read_al).transpose()?;
            expectation.stdout =
                (!self.output.is_empty()).then(|| Stdout::Exactly(self.stdout(printed)));
        }
        Ok(expectation)
    }

    /// These files leave out blank lines and the space around a line, and a case is exact. So the
    /// reference's output is taken where it differs in nothing else.
    fn stdout(&self, printed: Option<&str>) -> String {
        let stated = self.output.iter().map(|line| line.trim());
        let agrees = |text: &&str| {
            text.trim().lines().filter(|l| !l.is_empty()).map(str::trim).eq(stated.clone())
        };
        match printed.filter(agrees) {
            Some(text) => text.to_owned(),
            None => stated.map(|line| format!("{line}\n")).collect(),
        }
    }
}

/// `[1, (a, b), True]`, turned so that the top comes first.
fn read_al(text: &str) -> Result<Vec<Pattern>, String> {
    let inside = text.strip_prefix('[').and_then(|rest| rest.strip_suffix(']'));
    let mut rest =
        inside.ok_or_else(|| format!("its AL {} is not in brackets", quoted(text)))?.trim();
    let mut al = Vec::new();
    while !rest.is_empty() {
        let ends_str = |&(at, _): &(usize, &str)| rest[..at].trim_end().ends_with(')');
        let comma = rest.match_indices(',').find(|comma| !rest.starts_with('(') || ends_str(comma));
        let (item, after) = comma.map_or((rest, ""), |(at, _)| (&rest[..at], &rest[at + 1..]));
        al.push(read_value(item.trim())?);
        rest = after.trim();
    }
    al.reverse();
    Ok(al)
}

fn read_value(text: &str) -> Result<Pattern, String> {
    let string = text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
    match (text, string, Pattern::int(text)) {
        (_, Some(string), _) => Ok(Pattern::Str(string.to_owned())),
        (_, _, Some(int)) => Ok(int),
        ("True" | "False", ..) => Ok(Pattern::Bool(text == "True")),
        ("Nil" | "Void" | "Block" | "CellRef", ..) => Ok(Pattern::Type(text.to_owned())),
        ("BuiltinBlock", ..) => Ok(Pattern::Type("Block".to_owned())),
        _ => Err(format!("{} in its AL is no SOMA value", quoted(text))),
    }
}
