//! Statements that make code hot on one sort of value, and then give it another.

use super::{expander::Expander, sizes::COUNTS};

/// Code that takes two values, and leaves one.
const SITES: &[&str] = &[
    "$operator",
    "$operator",
    "$arithmetic",
    "$equality",
    "$connective",
    "swap x def x swap $arithmetic x .",
    "pop $small $operator",
    "$comparison { 1 } swap { 2 } ifelse",
    "pop $converter :",
];

/// What changes the name `a`, or the function `f` that reads it.
const CHANGES: &[&str] = &[
    "5 a def",
    "0.5 a def",
    "{ 9 return } 0 function f def",
    "{ 7 a globaldef } 0 function .",
    "{ { 9 return } 0 function f globaldef } 0 function .",
    "{ { 9 return } 0 function f def g : pop } 0 function .",
    "{ 9 return } 0 function f dexport",
    "a 4 +",
    "{ 7 a def g : pop } 0 function .",
    "{ 7 a def g : pop } 0 constructor . pop",
];

impl Expander<'_> {
    pub(super) fn hot_statement(&mut self) -> String {
        let count = self.choices.pick(&COUNTS);
        let repeat = |body: &str| format!("0 r def {{ {body} r 1 + }} {{ r . {count} < }} while");
        match self.choices.below(5) {
            0 | 1 => {
                let site = self.choices.pick(SITES);
                let (site, usual) =
                    (self.text(site), self.choices.pick(&["7 2", "r . 3", "1.5 0.5"]));
                let surprises = [(); 3].map(|()| self.text("$edge $edge h :")).join(" ");
                let warm = repeat(&format!("{usual} h : pop"));
                format!("{{ {site} return }} 2 function h def {warm} {surprises}")
            }
            2 => {
                let (body, change) = (self.text("( $do )"), self.text("$do $do"));
                let maker = self.choices.pick(&["", "0 function"]);
                format!("{{ {body} }} {maker} h def {} {change} h :", repeat("h :"))
            }
            _ => format!(
                "1 a def {{ a . return }} 0 function f def \
                 {{ f : 2 * convert:int : dup write return }} 0 function g def {} {} g : writeln",
                repeat("g : pop"),
                self.choices.pick(CHANGES)
            ),
        }
    }

    fn text(&mut self, template: &'static str) -> String {
        self.expand(template).join(" ")
    }
}
