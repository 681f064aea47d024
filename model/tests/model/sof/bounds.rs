//! No input overflows the stack, panics or runs away.

use somacheck_model::{Readings, Status};

use super::{outcome, summary};
use crate::probes::pick;
use crate::{OUTPUT, catalog, with};

#[test]
fn deep_input_takes_no_stack() {
    let depth = 30_000;
    let block = format!("{}7{}", "{ ".repeat(depth), " } .".repeat(depth));
    let list = format!("{}{}", "[ ".repeat(depth), "] ".repeat(depth));
    let object = format!("{{ x def }} 1 constructor C def 0{}", " C :".repeat(depth));
    let calls = format!("{{ n def {{ n . 1 - f : }} n . 0 > if }} 1 function f def {depth} f : 7");
    let curried = format!("{{ }} 2 function f def 0 g def{} 7", " | g . f : g def".repeat(depth));
    for (source, expected) in [
        (block.clone(), "7"),
        (format!("{{ {block} }} {{ {block} }} ="), "true"),
        (format!("{list} dup dup convert:string : pop ="), "true"),
        (format!("{object} dup ="), "true"),
        (calls, "7"),
        (curried, "7"),
        ("{ ".repeat(depth), "syntax"),
    ] {
        assert_eq!(summary(&source, &Readings::default()), expected, "{source:.60}");
    }
}

#[test]
fn runaway_programs_reach_a_limit() {
    let doubled = format!("0 x def{} x .", " [ x . x . ] x def".repeat(60));
    for source in [
        "{ } { true } while",
        "1 true while",
        "{ f : } 0 function f def f :",
        "{ dup . } dup .",
        "3 { dup * } { true } while",
        "1 99999999999999999999 <<",
        "\"x\" { dup cat } { true } while",
        "\"%99999999999999999999d\" 1 fmt'1 :",
        &"9".repeat(100_000),
        &format!("\"x\"{}{}", " dup cat".repeat(20), " dup".repeat(100)),
        &format!("{}{}", "[ ".repeat(257), "] ".repeat(257)),
        &doubled,
        &format!("{doubled} convert:string :"),
    ] {
        assert_eq!(summary(source, &Readings::default()), "limit", "{source:.60}");
    }
    assert_eq!(summary(&format!("{doubled} dup ="), &Readings::default()), "true");
}

#[test]
fn output_is_cut_at_its_limit() {
    let flood = outcome("{ \"é\" writeln } { true } while", &Readings::default());
    assert_eq!((flood.status, flood.stdout), (Status::Limit, "é\n".repeat(OUTPUT / 3)));
    let exact = format!("\"{}\" write", "x".repeat(OUTPUT));
    assert_eq!(outcome(&exact, &Readings::default()).status, Status::Halt);
}

/// Pieces of programs, with `~` for a space.
const PIECES: &str = r##"0 1 2 -1 64 -0.0 2.5 1.0e+999 1.0e-999 1.0e+300 99999999999999999999999 true
    false "" "é%" "%5.1f" "%(,08d" "-1.5" "\u" ".lib.get" "..ring" "math" x f o switch:: [ [ ] | | dup
    pop swap rot over def globaldef export dexport use + - * / % << >> < = cat . . : , ; if ifelse
    switch function constructor return return:0 write input inputln o~. f~. f~: f~; x~, {~} {~pop~}
    {~true~} {~return~} {~|~[~} {~]~} convert:int~: convert:float~: convert:callable~: fmt'1~: abs~:
    log~: random:int~: random:float~: idx~; #*é*# {~x~}~-1~function"##;

#[test]
fn no_mix_of_answers_panics_on_a_jumble_of_tokens() {
    let pieces: Vec<_> = PIECES.split_whitespace().map(|it| it.replace('~', " ")).collect();
    let rulings = catalog::of("sof").rulings;
    for mix in 0..100 {
        let answers: Vec<_> = (rulings.iter().enumerate())
            .map(|(index, it)| (&*it.id, &*it.answers[pick(mix, index, it.answers.len())].id))
            .collect();
        let readings = with(&Readings::default(), &answers);
        let mut source = String::from(
            "\"math\" use 1 x def { swap return } 2 function f def { 2 x def } 0 constructor . o def",
        );
        // A piece stays if the program still halts, so that later ones meet a rich state.
        for index in 100..300 {
            let longer = format!("{source} {}", pieces[pick(mix, index, pieces.len())]);
            if outcome(&format!("{longer} 7 write"), &readings).stdout.ends_with('7') {
                source = longer;
            }
        }
    }
}
