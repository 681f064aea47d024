//! The fuzzer against implementations with planted faults, through the library.

use std::sync::atomic::{AtomicUsize, Ordering};

use somacheck::{
    Finding, FindingKind, Identity, Implementation, Outcome, Reference, Request, Status, Value,
    fuzz,
};

/// An implementation of one language that runs each program with a function.
struct Planted<F>(&'static str, F);

impl<F: Fn(&Request<'_>) -> Outcome + Sync> Implementation for Planted<F> {
    fn identity(&self) -> Identity {
        Identity::new("planted", &[self.0])
    }

    fn run(&self, request: &Request<'_>) -> Outcome {
        (self.1)(request)
    }
}

fn findings(
    language: &'static str,
    runs: u64,
    run: impl Fn(&Request<'_>) -> Outcome + Send + Sync + 'static,
) -> Vec<Finding> {
    fuzz(Planted(language, run), 1, runs).unwrap()
}

/// Runs the reference after rewriting each token with `edit`.
fn edited(request: &Request<'_>, edit: impl Fn(&str) -> Option<String>) -> Outcome {
    let words = request.source.split_inclusive([' ', '\t', '\n', '\r']).map(|word| {
        let token = word.trim_end();
        edit(token).map_or_else(|| word.to_owned(), |new| new + &word[token.len()..])
    });
    let source: String = words.collect();
    let mut request = request.clone();
    request.source = &source;
    Reference.run(&request)
}

fn replacing(pairs: &'static [(&str, &str)]) -> impl Fn(&Request<'_>) -> Outcome {
    |request| edited(request, |token| pairs.iter().find(|it| it.0 == token).map(|it| it.1.into()))
}

fn summary(findings: &[Finding]) -> Vec<(FindingKind, &str)> {
    findings.iter().map(|finding| (finding.kind, finding.program.as_str())).collect()
}

#[test]
fn a_sound_implementation_has_no_finding() {
    assert_eq!(summary(&fuzz(Reference, 1, 600).unwrap()), []);
}

#[test]
fn a_fault_is_reported_once_as_a_few_tokens_with_its_clause() {
    let rows: [(_, &[_], _, _); 4] = [
        ("soma-1.0", &[(">*", ">+")], "9.2-multiply", 3),
        ("soma-1.0", &[(">over", ">swap >dup")], "9.4-over", 3),
        ("soma-1.1", &[(">max", ">min")], "stdlib-max", 3),
        ("soma-1.1", &[(">list.reverse", ">noop")], "containers-list.reverse", 7),
    ];
    for (language, pairs, clause, tokens) in rows {
        let found = findings(language, 600, replacing(pairs));
        let bugs: Vec<_> = found.iter().filter(|it| it.kind == FindingKind::Bug).collect();
        assert!(!bugs.is_empty() && found.len() <= 3, "{:?}", summary(&found));
        assert!(
            bugs.iter()
                .any(|bug| bug.tokens <= tokens && bug.clauses.iter().any(|it| it == clause)),
            "{found:#?}"
        );
    }
}

#[test]
fn a_fault_in_the_store_alone_is_found() {
    // A replacement that keeps the children, as a payload write does.
    let found = findings("soma-1.0", 400, |request| {
        let has_deletion = request.source.contains("Void") || request.source.contains("missing");
        let undotted = |token: &str| {
            Some(token.strip_suffix('.').filter(|it| it.starts_with('!'))?.to_owned())
        };
        edited(request, |token| undotted(token).filter(|_| !has_deletion))
    });
    assert!(summary(&found).contains(&(FindingKind::Bug, "0 !a.a 0 !a.")), "{found:#?}");
}

#[test]
fn a_shallow_fault_hides_no_other() {
    let pairs = &[(">print", ">dup >print >print"), (">*", ">+"), (">FromPath", ">drop \"a\"")];
    let found = findings("soma-1.0", 1000, replacing(pairs));
    for (word, _) in pairs {
        let shows = |it: &Finding| it.kind == FindingKind::Bug && it.program.ends_with(word);
        assert!(found.iter().any(shows), "{word}: {:?}", summary(&found));
    }
}

#[test]
fn another_answer_to_a_ruling_is_a_spec_gap_that_names_it() {
    let found = findings("soma-1.1", 300, |request| {
        let mut outcome = Reference.run(request);
        let fails_in_a_word = matches!(outcome.error_kind.as_deref(), Some("type" | "underflow"));
        outcome
            .al
            .iter_mut()
            .filter(|_| fails_in_a_word)
            .for_each(|al| al.push(Value::bare("Nil")));
        outcome
    });
    assert_eq!(found.len(), 1, "{found:#?}");
    assert_eq!(
        (found[0].kind, &found[0].rulings[..]),
        (FindingKind::SpecGap, &["fatal-al".to_owned()][..])
    );
}

#[test]
fn a_crash_a_time_out_and_a_limit_are_findings() {
    let on_multiply = |status| {
        findings("soma-1.0", 300, move |request| {
            let outcome = Reference.run(request);
            let multiplies = outcome.status == Status::Halt && request.source.contains(">*");
            if multiplies { Outcome::new(status) } else { outcome }
        })
    };
    for (status, kind) in [
        (Status::Crash, FindingKind::Crash),
        (Status::Timeout, FindingKind::Timeout),
        (Status::Limit, FindingKind::Timeout),
    ] {
        let found = on_multiply(status);
        assert!(found.iter().all(|it| it.kind == kind), "{found:#?}");
        assert!(found.iter().any(|it| it.tokens <= 3), "{found:#?}");
    }
}

#[test]
fn a_result_that_does_not_repeat_is_marked_and_a_single_time_out_is_ignored() {
    let sometimes = |status| {
        let seen = std::sync::Mutex::new(std::collections::HashSet::new());
        let calls = AtomicUsize::new(0);
        findings("soma-1.0", 200, move |request| {
            let is_new = seen.lock().unwrap().insert(request.source.to_owned());
            let is_struck = calls.fetch_add(1, Ordering::Relaxed) % 20 == 19;
            if is_new && is_struck { Outcome::new(status) } else { Reference.run(request) }
        })
    };
    let found = sometimes(Status::Crash);
    assert!(found.len() == 1 && found[0].unrepeatable && found[0].count > 1, "{found:#?}");
    assert_eq!(summary(&sometimes(Status::Timeout)), []);
}

#[test]
fn a_fuzz_target_reports_a_fault_reduced_and_nothing_else() {
    let inputs = || (0..300).map(|index| somacheck_generator::seeded_bytes(1, index));
    let sound = somacheck::FuzzTarget::new(Planted("soma-1.1", replacing(&[]))).unwrap();
    inputs().take(50).for_each(|bytes| sound.check(&bytes).unwrap());
    let wrong =
        somacheck::FuzzTarget::new(Planted("soma-1.1", replacing(&[(">*", ">+")]))).unwrap();
    let report = inputs().find_map(|bytes| wrong.check(&bytes).err()).unwrap().to_string();
    assert!(report.contains("0 1 >*") && report.contains("words-multiply"), "{report}");
}

#[test]
fn a_peephole_that_loses_an_error_is_found_by_the_search_and_by_the_suite() {
    let fused = || {
        Planted("soma-1.1", |request: &Request<'_>| {
            let source = request.source.replace(">swap >swap", "");
            let mut request = request.clone();
            request.source = &source;
            Reference.run(&request)
        })
    };
    // That many programs give each failing window about two turns.
    let found = fuzz(fused(), 1, 5000).unwrap();
    assert!(found.iter().any(|it| it.program.ends_with(">swap >swap")), "{found:#?}");
    let results = somacheck::Test::new(fused()).run().unwrap();
    assert!(results.failures().any(|id| id.contains("/generated-errors::")), "{results}");
}
