//! The parser's spans, the printer's round trip, and the invariants on arbitrary programs.

use somacheck_interpreter::soma::Kind;

use super::*;

#[test]
fn tokens_carry_their_kind_text_and_span() {
    let source = "\u{feff}-5 ; note\r\n\"é\\n\" >{ e\u{301}.b. !c } Nil !d. >+";
    let program = soma::parse(V1_0, source).unwrap();
    let tokens: Vec<_> = (program.tokens().iter())
        .map(|token| (token.kind, &*token.text, &source[token.span.start..token.span.end]))
        .collect();
    let expected = [
        (Kind::Int, "-5", "-5"),
        (Kind::Str, "é\n", "\"é\\n\""),
        (Kind::ExecOpen, "", ">{"),
        (Kind::Ref, "é.b", "e\u{301}.b."),
        (Kind::Write, "c", "!c"),
        (Kind::Close, "", "}"),
        (Kind::Constant, "Nil", "Nil"),
        (Kind::Replace, "d", "!d."),
        (Kind::Exec, "+", ">+"),
    ];
    assert_eq!(tokens, expected);
}

#[test]
fn equality_ignores_layout_and_nothing_else() {
    let parse = |source| soma::parse(V1_1, source).unwrap();
    assert_eq!(parse("{1}(\\41\\) ) note"), parse("{ 1 }\n(A)"));
    assert_ne!(parse("a"), parse("a."));
    assert_ne!(parse("a"), parse("b"));
}

#[test]
fn a_first_path_that_looks_like_a_byte_order_mark_round_trips() {
    let program = soma::parse(V1_1, " \u{feff}a").unwrap();
    assert_eq!(soma::parse(V1_1, &program.to_string()), Ok(program));
}

/// Seeded texts of up to `longest` pieces.
fn texts(pieces: &[&str], separator: &str, longest: usize) -> impl Iterator<Item = String> {
    let mut state = 1_u64;
    let mut below = move |bound: usize| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (state >> 33) as usize % bound
    };
    std::iter::repeat_with(move || {
        let chosen: Vec<&str> = (0..=below(longest)).map(|_| pieces[below(pieces.len())]).collect();
        chosen.join(separator)
    })
}

#[test]
fn any_text_round_trips_or_fails_at_a_place_within_it() {
    let pieces: Vec<&str> =
        " | | |\n|\r|{|}|{}|(|)|()|\"|\"\"|\\|\\41\\|\\n|>|!|.|_|-|+|1|a|é|e\u{301}|\u{feff}|;|[|]|Nil".split('|').collect();
    for edition in [V1_0, V1_1] {
        let mut parsed = 0;
        for text in texts(&pieces, "", 7).take(10_000) {
            match soma::parse(edition, &text) {
                Ok(program) => {
                    assert_eq!(soma::parse(edition, &program.to_string()), Ok(program), "{text:?}");
                    parsed += 1;
                }
                Err(Ending::Fatal(fault)) => {
                    let place = text.get(fault.span.start..fault.span.end);
                    assert!(place.is_some_and(|place| !place.is_empty()), "{text:?}");
                    assert!(!fault.clause.is_empty(), "{text:?}");
                }
                Err(other) => panic!("{text:?}: {other:?}"),
            }
        }
        assert!(parsed > 1000, "only {parsed} texts parsed");
    }
}

#[test]
fn the_invariants_hold_and_the_observer_changes_nothing() {
    let pieces: Vec<&str> =
        "1 !a|2 !a.b.c|Nil !b.|3 !_.x|a|a.b|a.|a.b.|_.|_.x|a. !b|a.b. !a.|_. !b.c.|4 !b|5 !b.d|\
        Void !a.b.|Void !b.|Void !c.d|>{ 6 !_.x.y _.x. } !c|>dup|!_.|>swap"
            .split('|')
            .collect();
    for edition in [V1_0, V1_1] {
        for text in texts(&pieces, " ", 12).take(500) {
            let source = format!("0 !a.b 0 !_.x 0 0 {text}");
            let checked =
                soma::check_invariants(edition, &Job::new(&source), &mut Recorder::default());
            assert_eq!(checked, Ok(()), "{source}");

            let [quiet, observed] = [false, true]
                .map(|observe| run_with(edition, &source, |job| job.observe = observe).0);
            assert_eq!(quiet.ending, observed.ending, "{source}");
            assert_eq!(quiet.state.unwrap().al, observed.state.unwrap().al, "{source}");
        }
    }
}
