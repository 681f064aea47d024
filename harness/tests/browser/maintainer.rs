//! What a maintainer comes to the site for: how many things are wrong, and where the rule is.

use serde_json::{Value as Json, json};

use crate::visit::{Visit, fixture, with_causes};

const PAGE: &str = "impl-my-soma.html";

/// A script for the text of each element that `selector` matches and that shows.
fn texts(selector: &str) -> String {
    format!(
        "[...document.querySelectorAll({selector:?})].filter(it => it.checkVisibility())
            .map(it => it.innerText.replace(/\\s+/g, ' ').trim())"
    )
}

fn colour(selector: &str) -> String {
    format!("getComputedStyle(document.querySelector({selector:?})).color")
}

/// The results with causes, of an implementation that passes what cites `clause`.
fn rival(clause: &str) -> Json {
    let mut results = with_causes();
    results["implementation"]["name"] = "rival".into();
    results["readings"]["soma-1.0"]["int-division"] = "truncates".into();
    for case in results["cases"].as_array_mut().unwrap() {
        if case["clauses"][0] == clause {
            case["outcome"] = "pass".into();
        }
    }
    results
}

pub(crate) fn a_page_leads_with_its_causes_and_their_cases_are_a_click_away() {
    let mut visit = Visit::of(&with_causes());
    assert_eq!(visit.open("index.html").eval(&texts(".card .causes")), json!(["✗ 2 causes"]));
    let browser = visit.follow(".card .causes a");
    assert_eq!(browser.eval(&texts("section h2"))[0], "Causes (2)");
    assert_eq!(
        browser.eval(&texts(".cause > summary .mark")),
        json!(["✗ 2 cases", "✗ 1 case, known"])
    );
    assert_eq!(browser.eval(&texts(".cause pre code"))[0], "0 1 >*");
    let link = browser.eval("document.querySelector('.cause a.source').href");
    assert!(link.as_str().unwrap().contains(".md?plain=1#L"), "{link}");
    let browser = visit.follow(".cause .members a");
    assert_eq!(browser.eval(&texts(".case:target dd"))[0], "Cause 1");
    assert_eq!(
        visit.follow(".case:target dd a").eval(&texts(".cause:target pre code"))[0],
        "0 1 >*"
    );
}

pub(crate) fn two_stores_are_drawn_side_by_side() {
    let mut visit = Visit::of(&with_causes());
    let wide = json!({"width": 1280, "height": 800, "deviceScaleFactor": 1, "mobile": false});
    visit.browser.call("Emulation.setDeviceMetricsOverride", wide);
    let browser = visit.open(PAGE);
    let figures = "[...document.querySelectorAll('.cause figure')]";
    assert_eq!(
        browser.eval(&format!("{figures}.map(it => it.querySelectorAll('rect').length)")),
        json!([1, 2])
    );
    assert_eq!(browser.eval(&format!("new Set({figures}.map(it => it.offsetTop)).size")), 1);
    let said = browser.eval("document.querySelector('figure.expected svg').ariaLabel");
    assert_eq!(said, "b leads to the Cell a");
}

pub(crate) fn known_failures_are_red_and_a_partial_run_is_never_green() {
    let mut whole = rival("9.2-multiply");
    whole["suites"]["soma-1.0"] = 1.into();
    let mut visit = Visit::of_all(&[with_causes(), whole]);
    let browser = visit.open("index.html");
    assert_eq!(
        browser.eval(&colour(".card .known.mark")),
        browser.eval(&colour(".card .fail.mark"))
    );
    let [partial, whole] =
        [1, 2].map(|card| browser.eval(&colour(&format!(".card:nth-child({card}) .pass.mark"))));
    assert_eq!(partial, browser.eval(&colour(".lead")));
    assert_ne!(partial, whole);
}

pub(crate) fn a_word_means_the_same_on_every_page_and_counts_follow_it() {
    let mut visit = Visit::of(&with_causes());
    let browser = visit.open(&format!("{PAGE}?q=is:fail"));
    assert_eq!(browser.eval(&texts("#totals .mark")), json!(["✗ 2 failed", "✗ 1 known"]));
    assert_eq!(
        browser.eval(&texts("section h2")),
        json!(["Causes (2 of 2)", "Failures (2 of 2)", "Known failures (1 of 1)"])
    );
    let browser = visit.open(&format!("{PAGE}?q=section:9+is:pass"));
    assert_eq!(browser.eval(&texts("#totals .mark")), json!(["✓ 2 passed"]));

    let rows = texts("[data-cases] th b");
    assert_eq!(visit.open("index.html?q=is:known").eval(&rows), json!(["6.4"]));
    assert_eq!(visit.open("index.html?q=is:fail").eval(&rows), json!(["6.4", "9.2-multiply"]));
    assert_eq!(visit.open("index.html?q=ruling:int-division").eval(&rows), json!(["9.2-divide"]));
    let browser = visit.open("rulings.html?q=clause:9.2-divide+is:pass");
    assert_eq!(browser.eval(&texts("tbody th > b")), json!(["int-division"]));
}

pub(crate) fn the_index_shows_sections_or_only_rows_that_differ() {
    let mut visit = Visit::of_all(&[with_causes(), rival("9.2-multiply")]);
    let subtotals = texts(".subtotal td");
    let browser = visit.open("index.html?brief=on");
    assert_eq!(
        browser.eval(&subtotals),
        json!(["✗ 1 known", "✗ 1 known", "✗ 2 failed ✓ 2 passed", "✓ 4 passed"])
    );
    assert_eq!(browser.eval(&texts("[data-cases]")), json!([]));
    let browser = visit.open("index.html?show=is:split");
    assert_eq!(browser.eval(&texts("[data-cases] th b")), json!(["9.2-multiply"]));
    assert_eq!(browser.eval(&subtotals), json!(["✗ 2 failed", "✓ 2 passed"]));
}

pub(crate) fn the_rulings_page_names_each_answer() {
    let mut visit = Visit::of_all(&[with_causes(), rival("")]);
    let browser = visit.open("rulings.html?show=is:split");
    assert_eq!(browser.eval(&texts("td .mark")), json!(["✓ floors", "≈ truncates"]));
    let names = browser.eval(&texts(".answers b"));
    assert!(
        ["floors", "truncates"].iter().all(|it| names.as_array().unwrap().contains(&json!(it))),
        "{names}"
    );
}

pub(crate) fn a_command_and_a_badge_can_be_copied() {
    let results = with_causes();
    let mut visit = Visit::of(&results);
    let browser = visit.open(PAGE);
    browser.eval("navigator.clipboard.writeText = async (text) => { window.copied = text }; 0");
    let mut copy = |within: &str| {
        browser.eval(&format!("document.querySelector('{within} .copyable button').click()"));
        browser.eval("window.copied")
    };
    assert_eq!(copy(".cause"), results["causes"][0]["rerun"]);
    assert_eq!(
        copy(".badges"),
        "[![somacheck](SITE/badges/my-soma.soma-1-0.svg)](SITE/impl-my-soma.html)"
    );
}

pub(crate) fn the_history_leads_to_an_earlier_version() {
    let mut visit = Visit::of_all(&[with_causes(), fixture()]);
    assert_eq!(visit.open("index.html").eval(&texts(".card h2")), json!(["my-soma 0.4"]));
    let browser = visit.open(PAGE);
    assert_eq!(browser.eval(&texts("#history tbody th")), json!(["0.4", "0.3"]));
    assert_eq!(browser.eval(&texts("#history time")), json!(["2026-12-29 12:00 UTC"]));
    assert_eq!(
        visit.follow("#history tr:last-child th a").eval(&texts("h1")),
        json!(["my-soma 0.3"])
    );
}
