//! Loops and recursion that end.

use super::super::builder::{Body, Builder, Snippet};
use super::super::rejection::Result;
use super::super::value::Type;
use super::table::{can_nest, row};

pub(super) const SNIPPETS: &[Snippet] = &[
    row(10, &[], can_nest, named_loop),
    row(5, &[], can_nest, countdown_on_al),
    row(4, &[], can_nest, recursion),
    row(3, &["self-binding"], can_nest, self_loop),
    row(7, &["1.1"], can_nest, self_loop),
    row(6, &["1.1", ">times"], can_nest, times),
    row(10, &["times-zero"], can_nest, times),
    row(8, &["1.1", ">while|>do"], can_nest, while_or_do),
];

/// Starts a counter in the Store, and returns its name.
pub(super) fn counter(b: &mut Builder<'_>, least: usize) -> Result<String> {
    let name = b.scratch("i");
    let rounds = b.choices.pick(&[least, 1, 2, 2, 3, 3, 4, 6]);
    b.code(&format!("{rounds} !{name}"))?;
    Ok(name)
}

/// What each round does: some snippets, and something that shows how many rounds there were.
pub(super) fn round(b: &mut Builder<'_>, counter: &str) -> Result {
    if b.choices.chance(70) {
        b.body(Body::Balanced, 0)?;
    }
    if b.config.prints && b.choices.chance(60) {
        b.code(&format!("{counter} >print"))?;
    }
    b.code(&format!("{counter} 1 >- !{counter}"))
}

fn named_loop(b: &mut Builder<'_>) -> Result {
    let (counter, name) = (counter(b, 1)?, b.scratch("go"));
    b.code("{")?;
    round(b, &counter)?;
    let grows = b.choices.pick(&["", "", counter.as_str()]);
    let stop = b.choices.pick(&["Nil", "Nil", "0", "False", "Void", ""]);
    b.code(&format!("{grows} 0 {counter} ><"))?;
    if b.config.is_1_0() {
        b.code(&format!("{{ {name} }} {{ {stop} }} >Choose }} !{name} {name} >Chain"))
    } else {
        b.code(&format!("{name} {stop} >choose }} !{name} {name} >chain"))
    }
}

fn self_loop(b: &mut Builder<'_>) -> Result {
    let counter = counter(b, 1)?;
    b.code("{")?;
    round(b, &counter)?;
    if b.config.is_1_0() {
        b.code(&format!("_self 0 {counter} >< {{}} {{ >drop Nil }} >Choose }} >Chain"))
    } else {
        b.code(&format!("0 {counter} >< >block Nil >choose }} >chain"))
    }
}

fn countdown_on_al(b: &mut Builder<'_>) -> Result {
    let (rounds, name) = (b.choices.between(1, 5), b.scratch("go"));
    let step = b.choices.pick(&["1 >-", ">dup 1 >-", ">dup >print 1 >-"]);
    b.code(&format!("{rounds} {{ {step} >dup 0 >>"))?;
    b.either(
        &format!("{{ {name} }} {{}} >Choose }} !{name} {name} >Chain"),
        ">block Nil >choose } >chain >drop",
    )
}

/// Recursion with work left after each call, for which a local must survive in SOMA 1.1.
fn recursion(b: &mut Builder<'_>) -> Result {
    let depth = b.choices.between(1, 5);
    let name = b.scratch("go");
    b.code(&recursive_sum(b.config.is_1_0(), &name, depth))?;
    b.maybe_show()
}

/// Code that leaves the sum of the numbers up to `depth`.
pub(super) fn recursive_sum(is_1_0: bool, name: &str, depth: usize) -> String {
    if is_1_0 {
        format!(
            "{{ >dup 0 >> {{ >dup 1 >- {name} >Chain >+ }} {{}} >Choose }} !{name} \
             {depth} {name} >Chain"
        )
    } else {
        format!(
            "{{ !_.n _.n 0 _.n >< {{ 1 >- >{name} }} {{}} >choose !_.k >_.k _.n >+ }} !{name} \
             {depth} >{name}"
        )
    }
}

fn times(b: &mut Builder<'_>) -> Result {
    let rounds = b.choices.pick(&[1, 2, 2, 3, 5, 0, -1]);
    let tally = b.scratch("i");
    b.code(&format!("0 !{tally} {rounds} {{"))?;
    b.body(Body::Balanced, 1)?;
    if b.config.opens("times-zero") && b.choices.chance(30) {
        b.constant(Type::Int)?;
    }
    b.code(&format!("{tally} 1 >+ !{tally} }} >times"))?;
    b.inspect(&tally)
}

fn while_or_do(b: &mut Builder<'_>) -> Result {
    let counter = counter(b, 0)?;
    let trace = if b.config.prints && b.choices.chance(40) { "7 >print" } else { "" };
    let test = format!("{{ {trace} 0 {counter} >< }}");
    let (before, after, word) = if b.choices.chance(50) {
        (test.as_str(), "", ">while")
    } else {
        ("", test.as_str(), ">do")
    };
    b.code(&format!("{before} {{"))?;
    round(b, &counter)?;
    b.code(&format!("}} {after} {word}"))
}
