//! The site in headless Chromium, opened from disk. Without `chromium` on PATH these are skipped.

mod chromium;
mod maintainer;
mod visit;

use chromium::Chromium;
use libtest_mimic::{Arguments, Trial};
use maintainer::*;
use serde_json::{Value as Json, json};
use visit::{Visit, fixture, with_causes};

const PAGES: [&str; 4] =
    ["index.html", "rulings.html", "impl-my-soma.html", "impl-my-soma-0-3.html"];

/// The names of the cases that show.
const SHOWN: &str = "[...document.querySelectorAll('.case')].filter(it => it.checkVisibility())
    .map(it => it.querySelector('.name').lastChild.data)";

/// `results`, with `text` added to all that comes from a user or an implementation.
fn with_text(mut results: Json, text: &str) -> Json {
    fn add(value: &mut Json, text: &str) {
        match value {
            Json::String(string) => string.push_str(text),
            Json::Array(items) => items.iter_mut().for_each(|item| add(item, text)),
            Json::Object(fields) => {
                let is_free =
                    |key: &str| !["outcome", "part", "name", "kind", "reduction"].contains(&key);
                fields.iter_mut().filter(|(key, _)| is_free(key)).for_each(|(_, it)| add(it, text));
            }
            _ => {}
        }
    }
    add(&mut results, text);
    results
}

fn links_lead_to_a_clauses_cases_and_to_one_case() {
    let mut visit = Visit::of(&fixture());
    visit.open("index.html");
    assert_eq!(
        visit.follow("[data-cases] td a:has(.fail)").eval(SHOWN),
        json!(["a difference", "a sum"])
    );
    visit.open("rulings.html");
    let target = "document.querySelector('.case[open]:target .name').textContent";
    assert_eq!(visit.follow(".answer a").eval(target), "mine::two Nils");
    let ruling = "document.querySelector(':target b').textContent";
    assert_eq!(visit.follow(":target dd a[href^=rulings]").eval(ruling), "equality");
    let rows = "document.querySelectorAll('[data-cases]:not([hidden])').length";
    assert_eq!(visit.open("index.html?show=is:fail").eval(rows), 2);
}

fn the_keyboard_filters_and_unfolds() {
    let mut visit = Visit::of(&fixture());
    let browser = visit.open("impl-my-soma.html");
    let tab_to = |browser: &mut Chromium, tag: &str| {
        let is_reached = (0..10).any(|_| {
            browser.press("Tab");
            browser.eval("document.activeElement.localName") == tag
        });
        assert!(is_reached, "Tab does not reach {tag}");
        assert_eq!(browser.eval("getComputedStyle(document.activeElement).outlineStyle"), "solid");
    };
    tab_to(browser, "input");
    browser.call("Input.insertText", json!({"text": "!SUM"}));
    assert_eq!(browser.eval(SHOWN), json!(["a sum"]));
    assert_eq!(browser.eval("location.search"), "?q=%21SUM");
    tab_to(browser, "summary");
    let is_open = "document.activeElement.parentElement.open";
    assert_eq!(browser.eval(is_open), false);
    browser.press("Enter");
    assert_eq!(browser.eval(is_open), true);
}

fn markup_in_results_stays_text() {
    let markup = r#""'></code></title></script><mark onclick=x>&amp;"#;
    let mut visit = Visit::of_all(&[fixture(), with_causes()].map(|it| with_text(it, markup)));
    for page in PAGES[..3]
        .iter()
        .copied()
        .chain(["badges/my-soma.soma-1-0-code-title-script-mark-onclick-x-amp.svg"])
    {
        let browser = visit.open(page);
        assert_eq!(
            browser.eval("document.querySelector('mark, [onclick], parsererror')"),
            Json::Null
        );
        let text = browser.eval("document.documentElement.textContent");
        assert!(text.as_str().unwrap().contains(markup), "{page}");
    }
}

fn a_phone_never_scrolls_sideways() {
    let mut visit =
        Visit::of_all(&[fixture(), with_causes()].map(|it| with_text(it, &"w".repeat(200))));
    let phone = json!({"width": 320, "height": 640, "deviceScaleFactor": 2, "mobile": true});
    visit.browser.call("Emulation.setDeviceMetricsOverride", phone);
    for page in &PAGES[..3] {
        let browser = visit.open(page);
        browser.eval("document.querySelectorAll('details').forEach(it => it.open = true)");
        assert_eq!(browser.eval("document.documentElement.scrollWidth"), 320, "{page}");
    }
}

fn text_has_contrast_in_light_and_in_dark() {
    let mut visit = Visit::of_all(&[fixture(), with_causes()]);
    let mut backgrounds = Vec::new();
    for scheme in ["light", "dark"] {
        let media = json!({"features": [{"name": "prefers-color-scheme", "value": scheme}]});
        visit.browser.call("Emulation.setEmulatedMedia", media);
        for page in PAGES {
            let least = visit.open(page).eval(include_str!("contrast.js")).as_f64().unwrap();
            assert!(least >= 4.5, "{page} in {scheme} has a contrast of {least}");
        }
        backgrounds.push(visit.browser.eval("getComputedStyle(document.body).backgroundColor"));
    }
    assert_ne!(backgrounds[0], backgrounds[1]);
}

fn a_filter_and_a_link_reach_every_page_of_a_long_run() {
    let mut results = fixture();
    let case =
        |n| json!({"id": format!("long::n{n:05}"), "language": "soma-1.0", "outcome": "pass"});
    results["cases"] = (0..4100).map(case).collect();
    let mut visit = Visit::of(&results);
    assert_eq!(visit.open("impl-my-soma.html?q=n04099").eval(SHOWN), json!([]));
    let target = "[location.pathname.split('/').pop(), document.querySelector('[open]:target').id]";
    let expected = json!(["impl-my-soma.2.html", "soma-1.0:long::n04099"]);
    assert_eq!(visit.follow("#elsewhere a").eval(target), expected);
    assert_eq!(visit.open("impl-my-soma.html#soma-1.0:long::n04099").eval(target), expected);
}

macro_rules! named {
    ($($test:ident),* $(,)?) => { [$((stringify!($test), $test as fn())),*] };
}

fn main() {
    let tests = named![
        links_lead_to_a_clauses_cases_and_to_one_case,
        the_keyboard_filters_and_unfolds,
        markup_in_results_stays_text,
        a_phone_never_scrolls_sideways,
        text_has_contrast_in_light_and_in_dark,
        a_filter_and_a_link_reach_every_page_of_a_long_run,
        a_page_leads_with_its_causes_and_their_cases_are_a_click_away,
        two_stores_are_drawn_side_by_side,
        known_failures_are_red_and_a_partial_run_is_never_green,
        a_word_means_the_same_on_every_page_and_counts_follow_it,
        the_index_shows_sections_or_only_rows_that_differ,
        the_rulings_page_names_each_answer,
        a_command_and_a_badge_can_be_copied,
        the_history_leads_to_an_earlier_version,
    ];
    let trials = tests.map(|(name, test)| {
        let run = move || {
            test();
            Ok(())
        };
        Trial::test(name, run).with_ignored_flag(chromium::on_path().is_none())
    });
    libtest_mimic::run(&Arguments::from_args(), trials.into()).exit();
}
