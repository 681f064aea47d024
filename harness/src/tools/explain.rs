//! What the suites know about an id.

use std::fmt::Write;

use somacheck_judge::{ClauseId, Language};

use crate::{
    case::{self, Case},
    catalog::{Answer, Basis, Catalog, Ruling, Source},
    error::{Error, Result},
    language::support,
    report::{
        details::{citations, field},
        style::STRONG,
    },
    text::{counted, near_matches, quoted, strings, visible, visible_lines},
};

/// How many cases are named under a clause or a ruling.
const LISTED: usize = 12;

/// Each clause, section, ruling, feature and case of `languages` that has this `id`.
pub(crate) fn explain(id: &str, languages: &[Language]) -> Result<String> {
    let id = id.trim().trim_start_matches('§');
    let mut found = Vec::new();
    let mut known = Vec::new();
    for &language in languages {
        let suite = Suite {
            language,
            catalog: Catalog::of(language),
            cases: case::load_embedded(language)?,
        };
        found.extend(suite.clause(id));
        found.extend(suite.catalog.ruling(id).map(|ruling| suite.ruling(ruling)));
        found.extend(suite.feature(id));
        found.extend(
            suite.cases.iter().filter(|case| case.id == id || case.name == id).map(explain_case),
        );
        known.extend(suite.ids());
    }
    if found.is_empty() {
        return Err(unknown(id, &known));
    }
    Ok(found.join("\n"))
}

fn unknown(id: &str, known: &[String]) -> Error {
    let error = Error::new(format!("{} is no clause, ruling, feature or case", quoted(id)));
    let names = || known.iter().map(String::as_str);
    let mut near = near_matches(id, names());
    near.truncate(3);
    near.extend(names().filter(|name| name.contains(id)).take(5));
    let mut seen = std::collections::HashSet::new();
    near.retain(|name| seen.insert(*name));
    if near.is_empty() {
        return error
            .help("`somacheck coverage` lists clauses and rulings, and `somacheck list` cases");
    }
    near.into_iter().fold(error, |error, name| error.help(format!("did you mean `{name}`?")))
}

struct Suite {
    language: Language,
    catalog: &'static Catalog,
    cases: Vec<Case>,
}

impl Suite {
    fn ids(&self) -> impl Iterator<Item = String> {
        let rulings = self.catalog.rulings.iter().map(|ruling| ruling.id.as_str());
        let cases = self.cases.iter().map(|case| case.id.as_str());
        let ids = self.catalog.clause_ids().chain(rulings).chain(self.catalog.feature_ids());
        ids.chain(cases).map(str::to_owned)
    }

    fn heading(&self, kind: &str, id: &str) -> String {
        format!("{STRONG}{} {kind} {id}{STRONG:#}\n", self.language.name())
    }

    fn list_cases(&self, out: &mut String, belongs: impl Fn(&Case) -> bool) {
        let ids: Vec<_> =
            self.cases.iter().filter(|case| belongs(case)).map(|c| visible(&c.id)).collect();
        let mut lines = ids[..ids.len().min(LISTED)].join("\n");
        if ids.len() > LISTED {
            let _ = write!(lines, "\nand {}", counted(ids.len() - LISTED, "other"));
        }
        field(out, "cases", &lines);
    }

    fn sources(&self, out: &mut String, sources: &[Source]) {
        for (title, link) in sources.iter().map(|source| self.catalog.locate(source)) {
            field(out, "source", &format!("{title}: {link}"));
        }
    }

    /// A clause, or a section with the clauses in it.
    fn clause(&self, id: &str) -> Option<String> {
        let id = &self.catalog.resolve(id, support(self.language).section_prefixes)?;
        let is_within =
            |other: &ClauseId| other == id || self.catalog.section_of(other) == Some(id);
        let mut out = self.heading("clause", id);
        let section = self.catalog.section_of(id);
        let title = section.map(|section| format!("{section}: {}", self.catalog.sections[section]));
        field(&mut out, "section", &title.unwrap_or_default());
        for clause in self.catalog.clauses.iter().filter(|clause| is_within(&clause.id)) {
            field(&mut out, "demands", &format!("{}: {}", clause.id, clause.text));
            self.sources(&mut out, &clause.source);
            field(&mut out, "untestable", clause.untestable.as_deref().unwrap_or_default());
        }
        for ruling in self.catalog.rulings.iter().filter(|r| r.clauses.iter().any(is_within)) {
            field(&mut out, "open", &format!("{}: {}", ruling.id, ruling.question));
        }
        for defect in self.catalog.defects.iter().filter(|d| d.clauses.iter().any(is_within)) {
            field(&mut out, "defect", &defect.text);
        }
        self.list_cases(&mut out, |case| case.clauses.iter().any(is_within));
        Some(out)
    }

    fn ruling(&self, ruling: &Ruling) -> String {
        let mut out = self.heading("ruling", &ruling.id);
        field(&mut out, "question", &ruling.question);
        for (index, Answer { id, text, source, basis, .. }) in ruling.answers.iter().enumerate() {
            field(
                &mut out,
                if index == 0 { "reference" } else { "also fair" },
                &format!("{id}: {text}"),
            );
            self.sources(&mut out, source);
            let basis = basis.map(|basis| match basis {
                Basis::Silence => "silence: the text allows it by saying nothing",
                Basis::Practice => "practice: a published implementation's tests rely on it",
            });
            field(&mut out, "basis", basis.unwrap_or_default());
        }
        field(&mut out, "why", &ruling.why);
        if ruling.closed {
            field(&mut out, "closed", "the text names all the choices, so any other is a fault");
        }
        citations(&mut out, self.language.name(), &ruling.clauses, &[]);
        self.list_cases(&mut out, |case| case.rulings.contains(ruling.touched_as()));
        out
    }

    fn feature(&self, id: &str) -> Option<String> {
        let feature = self.catalog.features.iter().find(|feature| feature.id == *id)?;
        let mut out = self.heading("feature", id);
        field(&mut out, "optional", &feature.text());
        field(&mut out, "found by", feature.probe.as_deref().unwrap_or_default());
        field(&mut out, "group", feature.group.as_deref().unwrap_or_default());
        let members: Vec<_> = self.catalog.members(id).map(|member| &member.id).collect();
        field(&mut out, "members", &strings(&members).join(", "));
        self.list_cases(&mut out, |case| {
            case.features.iter().any(|own| *own == feature.id || members.contains(&own))
        });
        Some(out)
    }
}

fn explain_case(case: &Case) -> String {
    let mut out = format!("{STRONG}{}{STRONG:#}\n", visible(&case.id));
    let standing = if case.rulings.is_empty() {
        "required"
    } else {
        "informative: another answer to its rulings is no failure"
    };
    field(&mut out, "standing", standing);
    citations(&mut out, case.language().name(), &case.clauses, &case.rulings);
    out + "\n" + &visible_lines(&case::to_toml(std::slice::from_ref(case)))
}
