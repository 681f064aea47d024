//! Statements that are long or deep, where a table or a buffer grows.

use super::expander::Expander;

/// Just past the sizes at which buffers and tables are wont to end.
const COUNTS: [usize; 8] = [5, 9, 11, 17, 33, 65, 130, 260];

impl Expander<'_> {
    pub(super) fn large_statement(&mut self) -> String {
        let count = self.choices.pick(&COUNTS);
        let (few, first) = (count.min(20), self.serial());
        let each = |count: usize, part: &dyn Fn(usize) -> String| {
            (first..first + count).map(part).collect::<Vec<_>>().join(" ")
        };
        let values = |count| each(count, &|value| value.to_string());
        let definitions = |count| each(count, &|value| format!("{value} v{value} def"));
        let sum = |count| format!("0 {} writeln", each(count, &|value| format!("v{value} . +")));
        match self.choices.below(18) {
            0 => format!("{} {}", definitions(count), sum(count)),
            1 => {
                let globals = each(count, &|value| format!("1 v{value} def"));
                let (locals, sum) = (definitions(count), sum(count));
                format!("{globals} {{ {locals} {sum} }} 0 function . {{ {sum} }} 0 function .")
            }
            2 => {
                let fields = each(few, &|value| format!("v{value} , writeln"));
                format!("{{ {} }} 0 constructor . {fields} pop", definitions(few))
            }
            3 => format!("{} {} writeln", values(count), "- ".repeat(count - 1)),
            4 => format!("{} {{ {} }} {few} function .", values(few), "writeln ".repeat(few)),
            5 => {
                let currying = each(few - 1, &|value| format!("| {value} f : f def"));
                format!("{{ {} }} {few} function f def {currying} 0 f :", "writeln ".repeat(few))
            }
            6 => format!("[ {} ]", values(count)),
            7 => format!("\"{}\" dup writeln dup =", "aé".repeat(count)),
            8 => {
                let depth = count.min(60);
                format!("{} 1 writeln {}", "{ ".repeat(depth), "} . ".repeat(depth))
            }
            9 => format!(
                "{{ n def {{ 0 return }} n . 1 < if n . 1 - f : n . + return }} 1 function f def \
                 {} f : writeln",
                count.min(90)
            ),
            10 => {
                let cases =
                    each(few, &|value| format!("{{ {value} writeln }} {{ {value} k . = }}"));
                format!("{} k def switch:: {cases} {{ }} switch", first + self.choices.below(few))
            }
            11 | 12 => {
                let (stem, place) = ("n".repeat(count), self.choices.below(3));
                let [one, other] = ["a", "b"].map(|mark| {
                    let (front, back) = stem.split_at([0, count / 2, count][place]);
                    format!("{front}{mark}{back}")
                });
                format!("1 {one} def 2 {other} def {one} . writeln {other} . writeln")
            }
            13 | 14 => {
                let (front, back) = ("s".repeat(self.choices.below(count)), "t".repeat(count));
                format!("\"{front}a{back}\" \"{front}b{back}\" =")
            }
            15 => format!("1 write \"{}\" writeln 2 writeln", "w".repeat(count * 32)),
            16 => {
                let (last, fields) = (self.choices.below(2), definitions(few));
                format!(
                    "{{ 0 z def {fields} }} 0 constructor . {{ {fields} {last} z def }} 0 constructor . ="
                )
            }
            // A name is found, or changed, through many calls that are under way.
            _ => {
                let far = self.choices.pick(&["a . writeln", "3 a globaldef a . writeln", "a 4 +"]);
                format!(
                    "1 a def {{ n def {{ n . 1 - f : }} n . 0 > {{ {far} }} ifelse }} 1 function f def \
                     {{ 2 a def {} f : a . writeln }} 0 function . a . writeln",
                    count.min(90)
                )
            }
        }
    }
}
