//! A folder to work in, and a way to run command lines there.

use std::{
    env, fs,
    os::unix::fs::PermissionsExt,
    path::{Path, PathBuf},
    process::{Command, Stdio},
};

use serde_json::Value as Json;
use tempfile::TempDir;

const PROXY: &str = r#"
import json, os, signal, subprocess, sys, time
sound = subprocess.Popen(["somacheck", "adapter"], stdin=subprocess.PIPE, stdout=subprocess.PIPE)
memory = {}
def ask(request):
    sound.stdin.write(json.dumps(request).encode() + b"\n")
    sound.stdin.flush()
    return json.loads(sound.stdout.readline())
def answer(request, source):
    BODY
print(sound.stdout.readline().decode(), end="", flush=True)
for line in sys.stdin.buffer:
    request = json.loads(line)
    reply = answer(request, request["source"]) or ask(request)
    print(json.dumps({**reply, "id": request["id"]}), flush=True)
"#;

/// A temporary folder, with a space and an accent in its path, in which `somacheck` is on PATH.
pub(crate) struct Sandbox(TempDir);

/// What a command line did.
#[derive(Debug)]
pub(crate) struct Output {
    pub(crate) code: i32,
    pub(crate) stdout: String,
    pub(crate) stderr: String,
}

/// A file of this crate.
pub(crate) fn in_crate(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

impl Sandbox {
    pub(crate) fn new() -> Self {
        Self(tempfile::Builder::new().prefix("soma chéck ").tempdir().unwrap())
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Self {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
        self
    }

    pub(crate) fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// Writes an executable shell script.
    pub(crate) fn script(&self, name: &str, body: &str) -> &Self {
        // Through a child process: a file that this one held open could be busy when it is run.
        self.write("script.txt", format!("#!/bin/sh\n{body}\n"));
        assert!(self.command(&format!("cp script.txt {name}")).status().unwrap().success());
        fs::remove_file(self.path("script.txt")).unwrap();
        fs::set_permissions(self.path(name), fs::Permissions::from_mode(0o755)).unwrap();
        self
    }

    /// Writes an adapter that is the references' but for `body`, the lines of a Python function. That
    /// gets `request` and its `source`, and may return a reply. `ask(request)` gives the sound one.
    pub(crate) fn adapter(&self, name: &str, body: &str) -> &Self {
        let body: String = body.lines().map(|line| format!("    {line}\n")).collect();
        self.write(&format!("{name}.py"), PROXY.replace("    BODY\n", &body));
        self.script(name, &format!("exec python3 {name}.py"))
    }

    /// Writes `cases.toml`, with SOMA 1.0 cases.
    pub(crate) fn cases(&self, cases: &str) -> &Self {
        self.write("cases.toml", format!("language = \"soma-1.0\"\n{cases}"))
    }

    pub(crate) fn command(&self, line: &str) -> Command {
        let binary = Path::new(env!("CARGO_BIN_EXE_somacheck")).parent().unwrap().to_owned();
        let inherited = env::var_os("PATH").unwrap_or_default();
        let path = env::join_paths([binary].into_iter().chain(env::split_paths(&inherited)));
        let mut command = Command::new("sh");
        command.args(["-c", line]).current_dir(self.0.path()).env("PATH", path.unwrap());
        command.env_remove("CLICOLOR_FORCE").env_remove("SOMA_PY").stdin(Stdio::null());
        command.env("PYTHONDONTWRITEBYTECODE", "1").env("SOURCE_DATE_EPOCH", "1800000000");
        command
    }

    /// Runs a command line in `sh`.
    pub(crate) fn sh(&self, line: &str) -> Output {
        let output = self.command(line).output().unwrap();
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        let (stdout, stderr) = (text(&output.stdout), text(&output.stderr));
        let (stdout, stderr) = (without_pulses(&stdout), without_pulses(&stderr));
        Output { code: output.status.code().unwrap_or(-1), stdout, stderr }
    }
}

/// `text` without the lines that show a run to be alive, which depend on the machine's speed.
fn without_pulses(text: &str) -> String {
    let is_pulse = |line: &&str| {
        let time = line.strip_prefix('[').and_then(|rest| rest.split_once("s] "));
        time.is_some_and(|(time, _)| time.starts_with(|c: char| c.is_ascii_digit()))
    };
    text.split_inclusive('\n').filter(|line| !is_pulse(line)).collect()
}

impl Output {
    #[track_caller]
    pub(crate) fn exits(&self, code: i32) -> &Self {
        assert_eq!(self.code, code, "\nstdout:\n{}\nstderr:\n{}", self.stdout, self.stderr);
        self
    }

    #[track_caller]
    pub(crate) fn prints(&self, text: &str) -> &Self {
        assert!(self.stdout.contains(text), "no {text:?} in stdout:\n{}", self.stdout);
        self
    }

    #[track_caller]
    pub(crate) fn complains(&self, text: &str) -> &Self {
        assert!(self.stderr.contains(text), "no {text:?} in stderr:\n{}", self.stderr);
        self
    }

    #[track_caller]
    pub(crate) fn json(&self) -> Json {
        serde_json::from_str(&self.stdout).unwrap_or_else(|error| panic!("{error}: {self:?}"))
    }

    /// The outcome of each case, from `--format json`.
    #[track_caller]
    pub(crate) fn outcomes(&self) -> Vec<String> {
        let cases = self.json()["cases"].as_array().unwrap().clone();
        cases.iter().map(|case| case["outcome"].as_str().unwrap().to_owned()).collect()
    }
}

/// The strings in the array `list`.
pub(crate) fn strings(list: &Json) -> Vec<&str> {
    list.as_array().unwrap().iter().map(|item| item.as_str().unwrap()).collect()
}

/// The field `key` of each object in the array `list`.
pub(crate) fn each<'a>(list: &'a Json, key: &str) -> Vec<&'a str> {
    list.as_array().unwrap().iter().map(|item| item[key].as_str().unwrap()).collect()
}

/// One `[[case]]`, with further `keys` on lines of their own.
pub(crate) fn case(name: &str, program: &str, keys: &str) -> String {
    format!("[[case]]\nname = \"{name}\"\nprogram = '{program}'\n{keys}\n")
}
