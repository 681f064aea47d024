//! Fills the holes of rules, keeping track of the names that are defined.

use somacheck_interpreter::{State, Value};

use super::grammar::{names_of, rules_of};
use super::library::Library;
use super::rule::{Rule, TOPICS, Topic};
use crate::choices::Choices;
use crate::sof::tokens::words;

/// How many holes of one statement may take any rule. The rest take one of the simplest.
const MOST_HOLES: usize = 16;

pub(super) struct Expander<'a> {
    pub(super) choices: Choices<'a>,
    /// One bit for each topic that is on.
    topics: u32,
    /// The globals so far, each with whether `writeln` can print it without a ruling.
    globals: Vec<(String, bool)>,
    /// The names that the current statement has defined.
    fresh: Vec<&'static str>,
    holes_left: usize,
    pub(super) library: Library,
    serial: usize,
}

impl<'a> Expander<'a> {
    pub(super) fn new(mut choices: Choices<'a>) -> Self {
        let chosen = TOPICS.iter().filter(|(_, percent)| choices.chance(*percent));
        let topics =
            chosen.fold(1 << Topic::Core as u32, |bits, (topic, _)| bits | 1 << *topic as u32);
        let (globals, fresh, library) = Default::default();
        Self { choices, topics, globals, fresh, holes_left: 0, library, serial: 9 }
    }

    /// A number that this program has nowhere else.
    pub(super) fn serial(&mut self) -> usize {
        self.serial += 1;
        self.serial
    }

    pub(super) fn has(&self, topic: Topic) -> bool {
        self.topics & 1 << topic as u32 != 0
    }

    pub(super) fn learn_globals(&mut self, state: &State) {
        let is_printable =
            |cell: usize| matches!(state.cells[cell].value, Value::Int(_) | Value::Str(_));
        self.globals =
            state.store.iter().map(|(name, cell)| (name.clone(), is_printable(*cell))).collect();
        self.library.commit();
        self.fresh.clear();
    }

    pub(super) fn forget_statement(&mut self) {
        self.library.roll_back();
        self.fresh.clear();
    }

    pub(super) fn printable_names(&self) -> impl Iterator<Item = &str> {
        self.globals.iter().filter(|(_, is_printable)| *is_printable).map(|(name, _)| name.as_str())
    }

    pub(super) fn expand(&mut self, template: &'static str) -> Vec<String> {
        self.holes_left = self.choices.between(4, MOST_HOLES);
        let mut tokens = Vec::new();
        self.fill(template, &mut tokens);
        tokens
    }

    /// Like [`Self::expand`], as one text.
    pub(super) fn text(&mut self, template: &'static str) -> String {
        self.expand(template).join(" ")
    }

    fn fill(&mut self, template: &'static str, tokens: &mut Vec<String>) {
        let mut used: Vec<(&str, &str)> = Vec::new();
        let (mut scopes, mut modules) = (Vec::new(), Vec::new());
        for part in split(template) {
            let (sigil, rest) = part.split_at(1);
            match sigil {
                "$" => self.fill_hole(rest, tokens),
                "(" => scopes.push(self.fresh.len()),
                ")" => self.fresh.truncate(scopes.pop().unwrap_or(0)),
                "~" if rest == "(" => {
                    self.library.open(&mut self.choices);
                    modules.push((tokens.len(), std::mem::take(&mut self.fresh)));
                }
                "~" => {
                    let start;
                    (start, self.fresh) = modules.pop().unwrap_or_default();
                    let text = tokens.split_off(start).join(" ");
                    tokens.push(self.library.close(text));
                }
                "!" | "@" => {
                    let name = self.name(rest, sigil == "@");
                    used.push((rest, name));
                    tokens.push(name.to_owned());
                }
                "^" => {
                    tokens.extend(used.iter().rfind(|it| it.0 == rest).map(|it| it.1.to_owned()))
                }
                _ => tokens.push(part.to_owned()),
            }
        }
    }

    fn fill_hole(&mut self, sort: &str, tokens: &mut Vec<String>) {
        match rules_of(sort) {
            Some(rules) => {
                let template = self.choose(rules).unwrap_or(rules[0].2);
                self.fill(template, tokens);
            }
            None => tokens.extend(words(&self.token(sort))),
        }
    }

    /// A rule that can be used. After `holes_left` runs out, only one that has no holes of its own.
    fn choose(&mut self, rules: &'static [Rule]) -> Option<&'static str> {
        let may_grow = self.holes_left > 0;
        self.holes_left = self.holes_left.saturating_sub(1);
        let rules = if may_grow { rules } else { &rules[..2] };
        let topics = self.topics;
        for _ in 0..3 {
            let weight =
                |(topic, weight, _): &Rule| weight * (topics >> *topic as u32 & 1) as usize;
            let (.., template) = *self.choices.weighted(rules, weight)?;
            let mut needed = split(template).filter_map(|part| part.strip_prefix('@'));
            if (may_grow || !template.contains('$'))
                && needed.all(|it| self.defined(it).next().is_some())
            {
                return Some(template);
            }
        }
        None
    }

    fn defined(&self, family: &str) -> impl Iterator<Item = &'static str> {
        let is_global = |name: &str| self.globals.iter().any(|it| it.0 == name);
        let is_defined = move |name: &&str| {
            self.fresh.contains(name) || self.library.is_in_main() && is_global(name)
        };
        names_of(family).iter().copied().filter(is_defined)
    }

    fn name(&mut self, family: &str, must_exist: bool) -> &'static str {
        let all = names_of(family);
        let existing = if must_exist { self.defined(family).collect() } else { Vec::new() };
        let choices = if self.has(Topic::Spellings) { all } else { &all[..2] };
        let name = self.choices.any_of(existing).unwrap_or_else(|| self.choices.pick(choices));
        self.fresh.push(name);
        name
    }
}

/// The parts of a template, in which a string may hold spaces.
fn split(template: &str) -> impl Iterator<Item = &str> {
    let mut in_string = false;
    let parts = template.split(move |char| {
        in_string ^= char == '"';
        char == ' ' && !in_string
    });
    parts.filter(|part| !part.is_empty())
}

#[cfg(test)]
mod tests {
    use somacheck_interpreter::sof;

    use super::*;

    #[test]
    fn every_rule_expands_to_valid_syntax() {
        let (mut sorts, mut done) = (vec!["top", "failure"], 0);
        while let Some(sort) = sorts.get(done).copied() {
            done += 1;
            for (.., template) in rules_of(sort).into_iter().flatten() {
                let source = Expander::new(Choices::new(&[])).expand(template).join(" ");
                assert!(sof::parse(&source).is_ok(), "{template} gave {source}");
                for inner in split(template).filter_map(|part| part.strip_prefix('$')) {
                    sorts.extend(Some(inner).filter(|inner| !sorts.contains(inner)));
                }
            }
        }
        assert!(sorts.contains(&"error") && sorts.contains(&"dec"), "{sorts:?}");
    }
}
