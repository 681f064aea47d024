//! The hint for a command that does not work names the real cause.

use crate::support::Sandbox;

const GREETING: &str = r#"{"protocol": 1, "name": "mine", "languages": ["soma-1.0"]}"#;

#[test]
fn a_slow_start() {
    let sandbox = Sandbox::new();
    sandbox.script("mine", "sleep 600; exec somacheck run");
    let output = sandbox.sh("somacheck test --lang soma-1.0 --timeout 200ms -- ./mine");
    output.exits(2).complains("slow to start, raise --timeout");
}

#[test]
fn a_first_line_that_the_system_cannot_follow() {
    let sandbox = Sandbox::new();
    for (text, hint) in [
        ("#!/bin/sh\r\nexec somacheck run\r\n", "`#!` line ends in CRLF"),
        ("#!/usr/bin/env sh\r\nexec somacheck run\r\n", "`#!` line ends in CRLF"),
        ("#!/no/such/shell\n", "names `/no/such/shell`, which does not exist"),
    ] {
        sandbox.write("text", text).sh("cp text mine && chmod +x mine").exits(0);
        for flags in ["", "--adapter"] {
            sandbox.sh(&format!("somacheck test {flags} -- ./mine")).exits(2).complains(hint);
        }
    }
}

#[test]
fn an_adapter_that_does_not_flush() {
    let sandbox = Sandbox::new();
    let replies = "for line in sys.stdin:\n    print(json.dumps({'id': json.loads(line)['id'], 'status': 'halt'}))";
    for flush in ["False", "True"] {
        sandbox.write(
            "mine.py",
            format!("import json, sys\nprint('{GREETING}', flush={flush})\n{replies}"),
        );
        let line = "PYTHONUNBUFFERED= somacheck test --timeout 2s --adapter -- python3 mine.py";
        sandbox.sh(line).exits(2).complains("flush stdout after each line");
    }
}
