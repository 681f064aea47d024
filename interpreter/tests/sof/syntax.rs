//! The parser and the printer.

use somacheck_interpreter::{Ending, sof};

#[test]
fn a_printed_program_parses_to_the_same_tokens() {
    let source = r#"+0x1F -0b11 0o17 0d12 010 1.5 -0.0 1.0e+300 2.5E-9 1.0e+999 True "a\"b\\ \q
        é" größe'1:x_ {{ }} #* c *# [ | ] return:0 <= # end"#;
    let program = sof::parse(source).unwrap();
    let printed = program.to_string();
    assert!(
        printed.starts_with("31 -3 15 12 10 1.5 -0.0 1.0e+300 2.5e-9 1.0e+999 true \""),
        "{printed}"
    );
    assert_eq!(sof::parse(&printed).unwrap(), program);
}

#[test]
fn every_word_parses_as_itself() {
    for word in sof::Word::ALL {
        assert_eq!(sof::parse(word.text()).unwrap().tokens[0].kind, sof::TokenKind::Word(*word));
    }
}

#[test]
fn a_syntax_error_points_at_its_cause() {
    for (source, start, text) in [
        ("1 é-b 2", 2, "é-b"),
        ("{ { } 1", 0, "{"),
        ("{ } }", 4, "}"),
        ("1 \"ab", 2, "\""),
        ("1 #* a", 2, "#*"),
        ("\"a\"é", 3, "é"),
    ] {
        let Err(Ending::Fatal(fault)) = sof::parse(source) else { panic!("{source} parsed") };
        assert_eq!(
            (fault.kind, fault.span.start, &source[fault.span.start..fault.span.end]),
            ("syntax", start, text)
        );
    }
}

#[test]
fn a_message_does_not_repeat_a_huge_token() {
    let Err(Ending::Fatal(fault)) = sof::parse(&"$".repeat(100_000)) else { panic!("it parsed") };
    assert!(fault.message.len() < 100, "{}", fault.message);
}
