//! How each implementation answers each point that the text leaves open, side by side.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use maud::{Markup, html};
use somacheck_judge::{Language, RulingId};

use super::{
    case::block,
    filter::{self, SPLIT, Tags},
    layout::{self, RULINGS, line, mark, prose},
    listing::{Listing, by_language},
    matrix::table,
    names::{filtered, ruling_anchor},
};
use crate::{
    case::GENERATED,
    catalog::{Answer, Catalog, Ruling},
    report::diff::excerpts,
    results::{CaseResult, Grade},
    text::counted,
};

/// How many programs show the answers to one ruling, unless more implementations differ.
const EXAMPLES: usize = 3;

/// The cases that tell how one implementation answers, by ruling.
type Evidence<'a> = BTreeMap<&'a str, Vec<&'a CaseResult>>;

/// One language's part of the page.
struct Comparison<'a> {
    language: &'a str,
    columns: &'a [&'a Listing<'a>],
    /// For each column.
    evidence: Vec<Evidence<'a>>,
}

pub(super) fn page(listings: &[Listing<'_>]) -> String {
    let content = html! {
        h1 { "Rulings" }
        p.lead {
            "Where the text leaves a point open, the reference gives one answer, and another is no "
            "fault. Each point that implementations answer differently is one for the next edition "
            "to settle."
        }
        (filter::form(&[SPLIT], html! {}))
        @for (language, columns) in by_language(listings) {
            @let evidence = columns.iter().map(|it| evidence(it, language)).collect();
            (Comparison { language, columns: &columns, evidence }.render())
        }
    };
    layout::page(RULINGS, "Rulings", content)
}

/// Whether the case got another answer than the reference's. One that fails only because a
/// baseline lists it did not.
fn disagrees(case: &CaseResult) -> bool {
    match case.outcome {
        Grade::Pass | Grade::Skip => false,
        Grade::Fail => !case.mismatches.is_empty() || case.reason.is_none(),
        Grade::Differs | Grade::Known => true,
    }
}

/// A case may rest on several rulings. If it differs, and one of them is seen to differ by itself,
/// it says nothing about the others.
fn evidence<'a>(listing: &Listing<'a>, language: &'a str) -> Evidence<'a> {
    // A crash or a hang is no answer, and what was not seen is no agreement.
    let is_answer = |it: &&CaseResult| {
        it.outcome != Grade::Skip && it.kind.map_or(it.unobserved.is_empty(), |_| it.is_reading())
    };
    // A generated case is too long to show an answer.
    let judged = || {
        listing.record.cases_in(language).filter(is_answer).filter(|it| !it.id.contains(GENERATED))
    };
    let alone = judged().filter(|case| case.rulings.len() == 1 && disagrees(case));
    let certain: HashSet<_> = alone.map(|case| &case.rulings[0]).collect();
    let mut evidence = Evidence::new();
    for case in judged() {
        let is_explained = disagrees(case) && case.rulings.iter().any(|id| certain.contains(id));
        let named = case.answers.iter().filter_map(|answer| Some(answer.split_once(": ")?.0));
        let cited = case.rulings.iter().filter(|id| !is_explained || certain.contains(id));
        let cited = cited.filter(|_| case.answers.is_empty()).map(|id| id.as_str());
        named.chain(cited).for_each(|id| evidence.entry(id).or_default().push(case));
    }
    evidence
}

impl Comparison<'_> {
    fn render(&self) -> Markup {
        let catalog = Language::named(self.language).map(Catalog::of);
        let listed = catalog.iter().flat_map(|catalog| &catalog.rulings).map(|ruling| &ruling.id);
        let cases = self.columns.iter().flat_map(|it| it.record.cases_in(self.language));
        let ids: BTreeSet<_> = listed.chain(cases.flat_map(|case| &case.rulings)).collect();
        let mut ids: Vec<_> = ids.into_iter().map(|id| (id, self.disputed(id))).collect();
        ids.sort_by_key(|(_, disputed)| disputed.is_empty());
        let body = html! {
            @for (id, disputed) in ids {
                (self.rows(id, catalog.and_then(|catalog| catalog.ruling(id)), &disputed)) "\n"
            }
        };
        html! {
            section data-group {
                h2 { "Open points of " (line(self.language)) }
                (table("Point, and its fair answers", self.columns, body))
            }
        }
    }

    /// The plainest cases of a ruling that get another answer, and at least one for each
    /// implementation that gives one.
    fn disputed(&self, id: &str) -> Vec<&CaseResult> {
        let mut ranked = Vec::new();
        for cases in self.evidence.iter().filter_map(|evidence| evidence.get(id)) {
            let mut cases: Vec<_> = cases.iter().copied().filter(|case| disagrees(case)).collect();
            cases.sort_by_key(|case| (case.rulings.len(), case.program.len()));
            ranked.extend(cases.into_iter().enumerate());
        }
        ranked.sort_by_key(|(rank, _)| *rank);
        let mut shown = HashSet::new();
        ranked.retain(|(rank, case)| {
            (*rank == 0 || shown.len() < EXAMPLES) && shown.insert(&case.id)
        });
        ranked.into_iter().map(|(_, case)| case).collect()
    }

    fn rows(&self, id: &str, ruling: Option<&Ruling>, disputed: &[&CaseResult]) -> Markup {
        html! {
            tbody id=(ruling_anchor(self.language, id)) data-tags=(self.tags(id, ruling).join()) {
                tr {
                    th scope="row" {
                        b { (line(id)) }
                        @if let Some(ruling) = ruling { (self.statement(ruling)) }
                    }
                    @for (listing, evidence) in self.columns.iter().zip(&self.evidence) {
                        td data-name=(listing.record.title) { (self.stance(id, listing, evidence)) }
                    }
                }
                @for case in disputed { (self.example(case)) }
            }
        }
    }

    fn tags(&self, id: &str, ruling: Option<&Ruling>) -> Tags {
        let cited = ruling.map_or(id, |it| it.touched_as());
        let cases = self.columns.iter().flat_map(|it| it.record.cases_in(self.language));
        let cases: Vec<_> =
            cases.filter(|case| case.rulings.iter().any(|it| *it == *cited)).collect();
        let mut tags = Tags::outcomes(cases.iter().copied());
        cases
            .iter()
            .flat_map(|case| &case.clauses)
            .for_each(|id| tags.add_clause(self.language, id));
        [id, cited].into_iter().for_each(|id| tags.add("ruling", id));
        tags.add("lang", self.language);
        ruling
            .iter()
            .flat_map(|it| &it.clauses)
            .for_each(|clause| tags.add_clause(self.language, clause));
        // With no readings, an answer is known by the cases in which it is not the reference's.
        let answer =
            |(listing, evidence): (&&Listing<'_>, &Evidence<'_>)| match self.reading(listing, id) {
                Some(reading) if ruling.is_some_and(|it| is_references(it, reading)) => {
                    Some(Vec::new())
                }
                Some(reading) => Some(vec![reading.clone()]),
                None => Some(
                    evidence
                        .get(id)?
                        .iter()
                        .filter(|it| disagrees(it))
                        .map(|it| it.id.clone())
                        .collect(),
                ),
            };
        let answers: BTreeSet<_> =
            self.columns.iter().zip(&self.evidence).filter_map(answer).collect();
        if answers.iter().any(|it| !it.is_empty()) {
            tags.add("is", "differs");
        }
        if answers.len() > 1 {
            tags.add("is", SPLIT.0);
        }
        tags
    }

    fn reading<'l>(&self, listing: &Listing<'l>, id: &str) -> Option<&'l String> {
        listing.record.readings.get(self.language)?.get(&RulingId::new(id.to_owned()))
    }

    /// The question, and each answer by its name, with the lines that give it.
    fn statement(&self, ruling: &Ruling) -> Markup {
        let catalog = Language::named(self.language).map(Catalog::of);
        let link = |answer: &Answer| Some(catalog?.locate(answer.source.first()?).1);
        html! {
            " " (prose(&ruling.question))
            ul.answers {
                @for (place, answer) in ruling.answers.iter().enumerate() {
                    li {
                        b { (line(&answer.id)) } @if place == 0 { span.quiet { "(the reference)" } }
                        " " (prose(&answer.text))
                        @if let Some(link) = link(answer) { " " a.source href=(link) { "Source" } }
                    }
                }
            }
            details {
                summary { "Why the reference answers so" }
                p { (prose(&ruling.why)) }
                @for clause in &ruling.clauses { p { (layout::clause(self.language, clause)) } }
            }
        }
    }

    fn stance(&self, id: &str, listing: &Listing<'_>, evidence: &Evidence<'_>) -> Markup {
        if listing.record.readings.contains_key(self.language) {
            let ruling = Language::named(self.language).and_then(|it| Catalog::of(it).ruling(id));
            let Some(reading) = self.reading(listing, id) else {
                return html! { span.quiet { "not observed" } };
            };
            let is_same = ruling.is_some_and(|it| is_references(it, reading));
            let cases = filtered(
                &listing.page_file(0),
                self.language,
                "ruling",
                ruling.map_or(id, |it| it.touched_as()),
            );
            return html! { a href=(cases) { (mark(if is_same { Grade::Pass } else { Grade::Differs }, &line(reading))) } };
        }
        let Some(cases) = evidence.get(id) else { return html! { span.quiet { "not seen" } } };
        let stance = match cases.iter().filter(|case| disagrees(case)).count() {
            0 => mark(Grade::Pass, &format!("same in {}", counted(cases.len(), "case"))),
            other => mark(Grade::Differs, &format!("differs in {other} of {}", cases.len())),
        };
        html! { a href=(filtered(&listing.page_file(0), self.language, "ruling", id)) { (stance) } }
    }

    /// A program, and what each implementation made of it.
    fn example(&self, case: &CaseResult) -> Markup {
        html! {
            tr.example {
                th scope="row" {
                    (block(&case.program))
                    @if !case.mismatches.is_empty() {
                        div.answer { "The reference: " (answer(case, 0)) }
                    }
                }
                @for listing in self.columns {
                    td data-name=(listing.record.title) {
                        @match listing.find(self.language, &case.id) {
                            Some((own, link)) if disagrees(own) => div.answer.other {
                                (answer(own, 1)) a href=(link) { "See the case" }
                            },
                            Some((own, _)) if own.outcome != Grade::Skip => {
                                span.quiet { "as the reference" }
                            },
                            _ => span.quiet { "not seen" },
                        }
                    }
                }
            }
        }
    }
}

fn is_references(ruling: &Ruling, reading: &str) -> bool {
    ruling.answers.first().is_some_and(|answer| answer.id == reading)
}

/// One side of each mismatch of `case`: 0 for what was expected, and 1 for what was found.
fn answer(case: &CaseResult, side: usize) -> Markup {
    html! {
        @for mismatch in &case.mismatches {
            p { span.quiet { (mismatch.part.label()) } " " code { (excerpts(mismatch, 200)[side]) } }
        }
    }
}
