//! Each alternative answer does what it says, and differs from the reference's.

use somacheck_model::{Edition, Readings};

use crate::{outcome, summary};

/// An answer, a program, and the program's summary under that answer.
type Witness = (&'static str, &'static str, &'static str);

const BOTH: &[Witness] = &[
    ("int-width=wraps-32", "2147483647 1 >+", "-2147483648"),
    ("int-width=wraps-64", "9223372036854775807 2 >*", "-2"),
    ("int-width=fatal-past-32", "-2147483648 1 >-", "1 -2147483648 other"),
    ("int-width=fatal-past-64", "2147483648 9223372036854775808", "2147483648 other"),
    ("int-division=truncates", "-7 2 >/", "-3"),
    ("int-division=euclidean", "-7 -2 >/", "4"),
    ("equality=int-and-str-only", "Nil Nil >==", "Nil Nil type"),
    ("equality=any-one-type", "{ } >dup >==", "true"),
    ("string-order=utf-16", "(😀) (\u{ff21}) ><", "true"),
    ("string-order=collated", "(é) (z) ><", "true"),
    ("print-form=lower-case", "True >print", "true\n"),
    ("print-form=bracketed", "Nil >print", "<Nil>\n"),
    ("fatal-al=operands-popped", "1 2 (x) >+", "1 type"),
    ("fatal-al=cleared", "1 2 (x) >+", "type"),
    ("depth=bounded", "{ >f } !f >f", "other"),
    ("ref-read=follows", "1 !a a. !r r", "1"),
];

const V1_0: &[Witness] = &[
    ("line-ends=verbatim", "1\r\n", "syntax"),
    ("line-ends=translated", "(a\r\nb)", "(a\nb)"),
    ("token-boundary=whitespace", "{1}", "syntax"),
    ("token-boundary=braces-only", "{(a)}(b)(c)", "syntax"),
    ("line-ends=unicode-whitespace", "1\u{a0}2", "2 1"),
    ("unknown-escape=further-escapes", r#""\r""#, "(\r)"),
    ("equality=any-two-values", "1 True >==", "false"),
    ("thing-words=no-pop-or-len", ">list >len", "Thing not-executable"),
    ("self=absent", "{ _self 1 } >Chain", "1 Void"),
    ("things=absent", ">list", "not-executable"),
    ("comments=none", "; x", "syntax"),
    ("comments=semicolon-only", "[ x ]", "syntax"),
    ("comments=flat-brackets", "[ [ ] 1", "1"),
    ("unknown-escape=kept", r#""\q""#, r"(\q)"),
    ("unknown-escape=backslash-dropped", r#""\q""#, "(q)"),
    ("open-paren=last-close", "(a(b)", "(a(b)"),
    ("unicode-version=no-later-scripts", "\u{10570}", "syntax"),
    ("reserved-words=any-segment", "a.Nil", "syntax"),
    ("reserved-words=whole-tokens", "1 !Nil.x Nil.x", "1"),
    ("syntax-first=streaming", "1 >print { 2 @", "1\nsyntax"),
    ("exec-path=fatal-when-reached", "{ 2 } !f 1 >f", "1 not-executable"),
    ("exec-path=syntax-error", "{ >f }", "syntax"),
    ("builtin-value=none", "print", "Void"),
    ("builtin-names=reserved", "1 !dup", "1 other"),
    ("concat=absent", "(a) (b) >concat", "(b) (a) not-executable"),
    ("local-scope=shared", "1 !_x { _x } >thread >result", "1"),
    ("local-scope=per-thread", ">{ 1 !_x } _x { _x } >thread >result", "Void 1"),
    ("local-scope=inherited", "1 !_x >{ _x 2 !_y } _y", "Void 1"),
    ("local-scope=under-the-root", "1 !_x.y _.x.y", "1"),
    ("register-root=void", "_.", "Void"),
    ("self-binding=chained-block", ">{ _self }", "Void"),
    ("self-binding=cell-ref", "{ _self } >Chain", "CellRef"),
    ("self-binding=program-at-top", "_self", "Block"),
    ("chain-non-block=leaves", "5 >Chain", "5"),
    ("chain-non-block=fatal", "5 >Chain", "5 type"),
    ("alias-write=new-cell", "1 !a a. !b. b", "CellRef"),
    ("ref-write=follows", "1 !a a. !r 2 !r 3 !r.k a a.k", "3 2"),
    ("delete-alias=everywhere", "1 !a a. !b. Void !a. b", "Void"),
    ("divide-by-zero=zero", "1 0 >/", "0"),
    ("divide-by-zero=void", "1 0 >/", "Void"),
    ("type-names=lower-case", "1 >type", "(int)"),
    ("type-names=long", "1 >type", "(Integer)"),
    ("id-values=descending", ">list >id >list >id >>", "true"),
    ("path-strings=fatal", "(a.) >ToPath", "(a.) other"),
    ("path-strings=void", "(a..b) >ToPath", "Void"),
    ("path-choice=as-taken", "1 !a a. !b. a. Void !a. >FromPath", "Void"),
    ("path-choice=last-in-order", "1 !a a. !b. a. >FromPath", "(b)"),
    ("thread-start=block-on-al", "{ 1 } >thread >result", "1 Block"),
    ("thread-start=int-ids", "{ 7 } >thread >dup >result", "7 1"),
    ("thread-start=str-ids", "{ 7 } >thread >dup >result", "7 (1)"),
    ("thread-schedule=at-once", "{ 1 1 !a } >thread a", "1 Thing"),
    ("thread-schedule=last", "{ 1 !a } >thread >drop >noop >noop a", "Void"),
    (
        "thread-schedule=last-newest-first",
        "{ 1 >print } >thread !t { 2 >print } >thread !t",
        "2\n1\n",
    ),
    (
        "thread-schedule=long-turns",
        "{ 1 >print 2 >print } >thread !t 3 >print 4 >print",
        "3\n1\n2\n4\n",
    ),
    ("thread-result=void-if-early", "{ 1 } >thread >result", "Void"),
    ("thread-result=fatal-if-early", "{ 1 } >thread >result", "Thing other"),
    ("thread-result=al-of-failed", "{ 1 >+ } >thread >result", "1"),
    ("push-order=list-first", "1 >list >push", "Thing 1 type"),
    ("push-order=top-list-consumed", "1 >list >push", ""),
    ("thing-words=list-stays", ">list >len", "0 Thing"),
    ("thing-words=empty-pop-fatal", ">list >pop", "Thing other"),
];

const V1_1: &[Witness] = &[
    ("line-ends=verbatim", ">readLine", "(line\r)"),
    ("token-boundary=whitespace", "1(a)", "syntax"),
    ("stdlib=absent", "inc", "undefined-path"),
    ("containers=absent", "list.new", "undefined-path"),
    ("debug=absent", "debug.type", "undefined-path"),
    ("void-write=fatal", "Void >dup !a", "Void Void void-write"),
    ("void-write=fatal-in-library", "Void >dup", "Void void-write"),
    ("ref-missing=void", "a.", "Void"),
    ("ref-missing=creates", "a. a", "Void CellRef"),
    ("ref-write=overwrites", "1 !a a. !r 2 !r a r", "2 1"),
    ("ref-write=always-follows", "1 !a 2 !b a. !r b. !r a", "CellRef"),
    ("ref-chain=every-hop", "1 !a.k a. !b b. !c c.k", "1"),
    ("ref-chain=own-children-first", "1 !a.k 2 !b.k a. !b b.k", "2"),
    ("register-root=always-there", "_", "Void"),
    ("register-root=ordinary", "_.", "undefined-path"),
    ("choose-condition=fatal", "0 1 2 >choose", "2 1 0 type"),
    ("choose-condition=only-true", "0 1 2 >choose", "2"),
    ("chain-non-block=pops", "5 >chain", ""),
    ("chain-non-block=empty-stops", ">chain", ""),
    ("block-at-top=void", ">block", "Void"),
    ("block-at-top=fatal", ">block", "other"),
    ("constants=literals", "1 !True", "1 other"),
    ("rebinding=late", "* !+ 5 >inc", "5"),
    ("paren-in-path=part-of-path", "1 !a(b) a(b)", "1"),
    ("underscore-name=store-path", "1 !_x.y >{ _x.y }", "1"),
    ("odd-characters=rejected", "1 !a\u{1}", "syntax"),
    ("odd-characters=unicode-whitespace", "1\u{a0}2", "2 1"),
    ("bad-scalar=replaced", r"(\D800\)", "(\u{fffd})"),
    ("to-int=lenient", "( 1_0 ) >toInt", "10"),
    ("to-int=prefix", "(-12ab) >toInt", "-12"),
    ("to-string=as-printed", "Nil >toString", "(Nil)"),
    ("times-zero=once", "0 { 1 } >times", "1"),
    ("times-zero=fatal", "0 { 1 } >times", "Block 0 other"),
    ("end-of-input=nil", ">readLine >readLine", "Nil (line)"),
    ("end-of-input=empty", ">readLine >readLine", "() (line)"),
    ("loop-state=on-al", "7 1 { >dup >print } >times", "Block\n7"),
    (
        "map-order=as-documented",
        "{ >dup >print } Void 1 2 >list.from_al >list.map >list.to_al",
        "1\n2\n2 1",
    ),
    ("fold-order=accumulator-on-top", "{ >- } 9 1 Nil >list.cons >list.fold", "-8"),
    ("library-misuse=checked", "False 1 >if", "1 false type"),
    ("dict-shape=unbalanced", "2 0 1 0 Nil >dict.put >dict.put !d d.key", "1"),
    ("debug-values=other", "Nil >debug.type", "(NilType)"),
    ("library-names=uses-temp", "1 !temp.node 1 Nil >list.cons temp.node", "Nil CellRef"),
];

fn check(edition: Edition, witnesses: &[Witness]) {
    let witnesses = || BOTH.iter().chain(witnesses);
    for (ruling, answer) in Readings::alternatives(edition) {
        let name = format!("{ruling}={answer}");
        let &(_, source, expected) = witnesses().find(|witness| witness.0 == name).expect(&name);
        let mut readings = Readings::default();
        readings.choose(ruling, answer).unwrap();
        assert_eq!(summary(edition, source, &readings), expected, "{name}");
        let usual = outcome(edition, source, &Readings::default());
        assert_ne!(outcome(edition, source, &readings), usual, "{name}");
    }
    assert_eq!(witnesses().count(), Readings::alternatives(edition).len());
}

#[test]
fn every_answer_of_1_0_has_its_effect() {
    check(Edition::V1_0, V1_0);
}

#[test]
fn every_answer_of_1_1_has_its_effect() {
    check(Edition::V1_1, V1_1);
}

#[test]
fn a_later_answer_replaces_an_earlier_one() {
    let mut readings = Readings::default();
    readings.choose("int-division", "truncates").unwrap();
    readings.choose("int-division", "euclidean").unwrap();
    assert_eq!(summary(Edition::V1_0, "-7 2 >/", &readings), "-4");
}

#[test]
fn a_dropped_feature_is_not_listed() {
    let mut readings = Readings::default();
    readings.choose("containers", "absent").unwrap();
    assert_eq!(readings.features(Edition::V1_1), ["stdlib", "debug"]);
}

#[test]
fn an_unknown_answer_names_the_known_ones() {
    let error =
        |ruling, answer| Readings::default().choose(ruling, answer).unwrap_err().to_string();
    assert_eq!(
        error("int-division", "up"),
        "int-division has no answer \"up\"; try one of: truncates, euclidean"
    );
    assert_eq!(error("colour", "red"), "the model knows no ruling \"colour\"");
}
