//! Statements that run code many times, and then give it something new or look at what must last.

use super::expander::Expander;

/// Just past the counts at which code is wont to be compiled, or a collector to run.
const ROUNDS: [usize; 7] = [3, 11, 33, 70, 130, 270, 520];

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
    "dup 1 +",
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
    "O . g ; pop pop",
    "rounds 2 +",
    "{ { 9 return } 0 function f def } 0 constructor . g ; pop pop",
    "~( 6 a dexport ~) use",
    "~( { 9 return } 0 function f dexport ~) use",
];

/// Code that leaves one thing holding the only way to an Object, and code that reads its field.
const HOLDERS: &[(&str, &str)] = &[
    ("V :", "v , writeln pop"),
    ("V : o def", "o . v , writeln pop"),
    ("{ V : w def } 0 constructor .", "w , v , writeln pop pop"),
    ("| V : { v , return } 2 function . c def", "0 c : writeln"),
    ("{ V : o def", "o . v , writeln } 0 function ."),
    ("{ V : o def", "} 0 constructor . o , v , writeln pop pop"),
    ("V : {", "v . writeln } 0 function c def c ; pop"),
    (
        "~( { 7 v def } 0 constructor . o def { o . v , return } 0 function c dexport ~) use",
        "c : writeln",
    ),
];

impl Expander<'_> {
    pub(super) fn hot_statement(&mut self) -> String {
        let count = self.choices.pick(&ROUNDS);
        let repeat = |body: &str| {
            format!("0 r def {count} rounds def {{ {body} r 1 + }} {{ r . rounds . < }} while")
        };
        match self.choices.below(8) {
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
            3 | 4 => {
                let (hold, read) = self.choices.pick(HOLDERS);
                let garbage = self.choices.pick(&["V : pop", "V : pop V : pop [ r . ] pop"]);
                let (hold, read, garbage) = (self.text(hold), self.text(read), repeat(garbage));
                format!("{{ {count} v def }} 0 constructor V def {hold} {garbage} {read}")
            }
            kind => {
                let change = self.choices.pick(CHANGES);
                let change = self.text(change);
                // The loop itself reads `a` and calls `f`, and a callee changes one near its end.
                let late = format!("a . write f : write {{ h : }} r . 2 + {count} = if");
                let warm = repeat(if kind == 5 { &late } else { "g : pop" });
                format!(
                    "{{ 7 a def }} 0 constructor . O def \
                     1 a def {{ a . return }} 0 function f def {{ {change} }} h def \
                     {{ f : 2 * convert:int : dup write return }} 0 function g def \
                     {warm} {change} g : writeln"
                )
            }
        }
    }
}
