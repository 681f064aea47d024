//! What answers do where the probes of their rulings do not look.

use somacheck_model::Edition::{self, V1_0, V1_1};
use somacheck_model::Readings;

use crate::{readings, summary, with};

/// Answers, a program, and the program's summary under those answers.
type Witness = (&'static str, &'static str, &'static str);

fn check(edition: Edition, witnesses: &[Witness]) {
    for &(answers, source, expected) in witnesses {
        assert_eq!(summary(edition, source, &readings(answers)), expected, "{answers}: {source}");
    }
}

#[test]
fn the_answers_of_1_0_do_as_their_texts_say() {
    check(
        V1_0,
        &[
            ("", "0 Nil >==", "Nil 0 type"),
            ("", "Nil Void >== 0 Void >==", "false false"),
            ("equality=int-and-str-only", "Void Void >==", "true"),
            ("equality=int-and-str-only void-equality=fatal", "Void Void >==", "Void Void type"),
            (
                "equality=blocks-by-tokens",
                "{ { a } } { { a } } >== { { a } } { { a. } } >==",
                "false true",
            ),
            ("thread-id=own-type", "{ } >thread >list >==", "Thing Thing type"),
            ("string-order=dictionary", "(~) (0) >< (a) (A) >< (Ab) (ac) ><", "true true true"),
            ("int-width=fatal-past-53", "-9007199254740991 1 >-", "1 -9007199254740991 other"),
            ("line-ends=verbatim other-blanks=unicode-whitespace", "1\r2", "syntax"),
            ("ref-read=follows-all", "1 !a a. !a a", "CellRef"),
            ("builtin-value=in-store", "1 !dup 2 >dup Void !dup. dup", "Void 2 2"),
            ("local-scope=inherited-reads", "1 !_x >{ Void !_x. _x } _x", "1 1"),
            ("self-binding=runnable-ref", "3 { 1 >- >dup 0 >> _self { } >Choose } >Chain", "0"),
            ("self-binding=runnable-ref", "{ 1 } !f f. >Chain", ""),
            ("path-choice=oldest", "1 !z.z z.z. !a. a. >FromPath", "(z.z)"),
            ("path-choice=first-in-order", "1 !_x _x. >FromPath", "(_x)"),
            ("path-strings=void", "(a..b) >ToPath", "(a..b) other"),
            ("fatal-al=popped-until-fault", "True 1 { } >Choose", "true type"),
            ("failed-result=fatal", "{ >+ } >thread >result", "Thing other"),
        ],
    );
}

#[test]
fn the_answers_of_1_1_do_as_their_texts_say() {
    check(
        V1_1,
        &[
            ("", "0 Nil >==", "false"),
            ("alias-write=shares", "0 !a a. !a. a", "0"),
            ("ref-chain=every-hop", "1 !a a. !a a.k", "other"),
            ("constants=write-hidden", "1 !Nil.x Nil.x Nil", "Nil 1"),
            ("rebinding=late", "Nil Nil >== 0 { 1 } >times", "true"),
            ("rebinding=late", "{ 7 } !not 1 1 >==", "7 false"),
            ("rebinding=late", "3 { { >drop >drop 0 } !- 7 } >times", "7"),
            ("rebinding=late", "{ { } !drop } { False } >do", "Nil Block Block Block"),
            ("rebinding=late not=absent", "{ >drop >drop False } !< 1 2 >=>", "true"),
            (
                "rebinding=late",
                "{ 2 } !+ { !_ >_ } !^ 2 { 7 } >times { False } { } >while { 8 } { False } >do",
                "8 7 7",
            ),
            ("bad-scalar=kept", r"(\D800\) (\E000\) >< (\D800\) (\D801\) ><", "true true"),
            ("to-int=lenient", "( -1_0 ) >toInt (_1) >toInt (1__0) >toInt", "Nil Nil -10"),
            (
                "loop-state=on-al",
                "7 { >drop >drop >drop >dup >print 1 2 3 False } { } >while",
                "7\n7",
            ),
            ("map-visit=head-first", "Void 1 2 >list.from_al { } >list.map >list.to_al", "2 1"),
            ("drain-order=deepest-first", "Void (a) (b) (.) { >concat } >al.drain", "(ba.)"),
            ("print-form=lower-case", "True >print Nil >print", "true\nnil\n"),
            ("debug-ids=other", "1 >debug.id", "70000000"),
        ],
    );
}

#[test]
fn the_rulings_without_probes_have_their_effect() {
    let race = "{ 1 >print 2 >print 3 >print 4 >print } >thread !s
                { 5 >print 6 >print 7 >print } >thread !t 8 >print t >result 9 >print";
    let schedules = Readings::alternatives(V1_0).into_iter().filter(|it| it.0 == "thread-schedule");
    let mut orders = vec![summary(V1_0, race, &Readings::default())];
    for schedule in schedules {
        let order = summary(V1_0, race, &with(&Readings::default(), &[schedule]));
        assert!(!orders.contains(&order), "{schedule:?}");
        orders.push(order);
    }
    let on_demand = summary(V1_0, race, &readings("thread-schedule=on-demand"));
    assert_eq!(on_demand.replace('\n', ""), "856791234");
    check(V1_0, &[("id-values=descending", ">list >id >list >id >>", "true")]);
}

#[test]
fn unlisted_answers_can_be_chosen() {
    check(
        V1_0,
        &[
            ("equality=any-two-values", "1 True >== 0 Nil >==", "false false"),
            ("line-ends=unicode-whitespace", "1\u{a0}2", "2 1"),
            ("local-scope=under-the-root", "1 !_x.y _.x.y", "1"),
            ("self-binding=program-at-top", "_self", "Block"),
            ("chain-non-block=leaves", "5 >Chain", "5"),
            ("thread-start=int-ids", "{ 7 } >thread >dup >result", "7 1"),
            ("thread-start=str-ids", "{ 7 } >thread >dup >result", "7 (1)"),
            ("thread-result=al-of-failed", "{ 1 >+ } >thread >result", "1"),
            ("push-order=top-list-consumed", "1 >list >push", ""),
            ("thing-words=no-pop-or-len", ">list >len", "Thing not-executable"),
            ("thing-words=empty-pop-fatal", ">list >pop", "Thing other"),
        ],
    );
    check(
        V1_1,
        &[
            ("equality=any-one-type", "{ } >dup >== False True ><", "true true"),
            ("fatal-al=cleared", "1 2 (x) >+", "type"),
            ("ref-chain=own-children-first", "1 !a.k 2 !b.k a. !b b.k", "2"),
            ("choose-condition=only-true", "0 1 2 >choose", "2"),
            ("chain-non-block=empty-stops", ">chain", ""),
            ("odd-characters=unicode-whitespace", "1\u{a0}2", "2 1"),
            ("times-zero=fatal", "0 { 1 } >times", "Block 0 other"),
            ("dict-shape=unbalanced", "2 0 1 0 Nil >dict.put >dict.put !d d.key", "1"),
        ],
    );
}
