//! The statements so far, and the phrases that each edition spells in its own way.

use somacheck_interpreter::soma::Edition;
use somacheck_judge::FeatureId;

use crate::choices::Choices;
use crate::soma::features::Feature;

/// Counts just past those at which an optimiser acts. The larger, the rarer.
const COUNTS: [(usize, usize); 9] =
    [(3, 10), (6, 10), (11, 14), (19, 16), (36, 16), (70, 18), (135, 14), (270, 14), (1040, 7)];

pub(super) struct Writer<'a> {
    pub(super) edition: Edition,
    features: &'a [FeatureId],
    pub(super) choices: Choices<'a>,
    pub(super) statements: Vec<String>,
    /// Those on which the program may depend.
    pub(super) rulings: &'static [&'static str],
    /// The last number that was handed out.
    serial: usize,
}

impl<'a> Writer<'a> {
    pub(super) fn new(edition: Edition, features: &'a [FeatureId], choices: Choices<'a>) -> Self {
        Self { edition, features, choices, statements: Vec::new(), rulings: &[], serial: 1 }
    }

    pub(super) fn is_1_0(&self) -> bool {
        self.edition == Edition::V1_0
    }

    /// Whether the implementation has every word of `code`.
    pub(super) fn can_write(&self, code: &str) -> bool {
        let mut needed = code.split(' ').filter_map(|token| Feature::of(self.edition, token));
        needed.all(|feature| feature.is_among(self.features))
    }

    /// Adds a statement, unless it has a word that the implementation lacks.
    pub(super) fn say(&mut self, statement: impl Into<String>) {
        let statement = statement.into();
        if !statement.is_empty() && self.can_write(&statement) {
            self.statements.push(statement);
        }
    }

    /// One of the phrases for both editions or for this one, with no word that is lacking.
    pub(super) fn phrase(&mut self, both: &[&str], in_1_0: &[&str], in_1_1: &[&str]) -> String {
        let own = if self.is_1_0() { in_1_0 } else { in_1_1 };
        let usable = both.iter().chain(own).filter(|code| self.can_write(code)).collect();
        self.choices.any_of(usable).map_or_else(String::new, |code| self.spell(code))
    }

    /// `code` with `~x` as a local, and a number that stands nowhere else for each `#`.
    pub(super) fn spell(&mut self, code: &str) -> String {
        let code = code.replace('~', if self.is_1_0() { "_" } else { "_." });
        let mut pieces = code.split('#');
        let first = pieces.next().unwrap_or_default().to_owned();
        pieces.fold(first, |text, piece| format!("{text}{}{piece}", self.number()))
    }

    /// A number that stands nowhere else, so that a stale value shows.
    pub(super) fn number(&mut self) -> usize {
        self.serial += 1;
        self.serial
    }

    pub(super) fn name(&mut self, stem: &str) -> String {
        format!("{stem}{}", self.number())
    }

    pub(super) fn count(&mut self, most: usize) -> usize {
        self.choices.weighted(&COUNTS, |count| count.1).map_or(most, |count| count.0.min(most))
    }

    /// A literal of any type.
    pub(super) fn value(&mut self) -> String {
        self.phrase(
            &[
                "#", "#", "-#", "0", "1", "(s#)", "(s#)", "()", "True", "False", "Nil", "Void",
                "{ # }",
            ],
            &[],
            &[],
        )
    }

    /// Defines a Block, and returns its name.
    pub(super) fn define(&mut self, body: &str) -> String {
        let name = self.name("f");
        self.say(format!("{{ {body} }} !{name}"));
        name
    }

    /// The usual way to run the Block at `path`.
    pub(super) fn call(&self, path: &str) -> String {
        if self.is_1_0() { format!("{path} >Chain") } else { format!(">{path}") }
    }

    /// Any way to run the Block that `block` pushes.
    pub(super) fn run(&mut self, block: &str) -> String {
        let in_1_0 = ["$ >Chain", "$ >Chain", "True $ {} >Choose", "False {} $ >Choose"];
        let in_1_1 = [
            ">$",
            ">$",
            ">$",
            "$ >chain",
            "$ >^",
            "True $ >if",
            "False {} $ >ifelse",
            "$ !~g >~g",
            "1 $ >times",
            "True $ {} >choose >chain",
        ];
        self.phrase(&[], &in_1_0, &in_1_1).replace('$', block)
    }

    /// Runs `then` or `otherwise`, by the Bool on top.
    pub(super) fn branch(&mut self, then: &str, otherwise: &str) -> String {
        let word = self.phrase(&[], &[">Choose"], &[">choose !~k >~k", ">choose >^", ">ifelse"]);
        format!("{{ {then} }} {{ {otherwise} }} {word}")
    }

    /// A loop in which `@` stands for the round, counted down to 1.
    pub(super) fn repeat(&mut self, rounds: usize, body: &str) -> String {
        let counter = self.name("i");
        let in_1_0 = ["{ $ 0 @ >< { @go } { Nil } >Choose } !@go @go >Chain >drop"];
        let in_1_1 = [
            "{ $ 0 @ >< >block Nil >choose } >chain >drop",
            "{ $ 0 @ >< @go Nil >choose } !@go @go >chain >drop",
            "@ { $ } >times",
            "{ 0 @ >< } { $ } >while",
            "{ $ } { 0 @ >< } >do",
        ];
        let form = self.phrase(&[], &in_1_0, &in_1_1).replace('$', &format!("{body} @ 1 >- !@"));
        format!("{rounds} !@ {form}").replace('@', &counter)
    }

    /// A loop that makes garbage.
    pub(super) fn churn(&mut self) -> String {
        let both = [
            "@ !m.",
            "@ !m.a.b Void !m.",
            "@ !m.a.b.c.d.e.f.g.h Void !m.",
            "@ !m.a.b.c.d.e.f.g.h.i.j.k.l.m.n.o.p Void !m.",
            "@ !m.a. @ !m.b.",
            "@ !~t",
            "@ !~t.a @ !~u.a",
            "(ab) (cd) >concat >drop",
        ];
        let body = self.phrase(
            &both,
            &["{ @ !~t } >Chain", ">list >drop"],
            &[">{ @ !~t }", "@ Nil >list.cons >drop"],
        );
        // No collector starts after a few Cells.
        let rounds = self.count(usize::MAX).max(70);
        self.repeat(rounds, &body)
    }
}
