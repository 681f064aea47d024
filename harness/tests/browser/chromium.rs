//! Headless Chromium, driven through the DevTools protocol on a pipe.

use std::{
    env, fs,
    io::{BufRead, BufReader, Write},
    os::unix::fs::MetadataExt,
    path::{Path, PathBuf},
    process::{Child, Command, Stdio},
    sync::mpsc::{Receiver, channel},
    thread,
    time::Duration,
};

use serde_json::{Value as Json, json};
use tempfile::TempDir;

const FLAGS: &str = "--headless --remote-debugging-pipe --disable-gpu --disable-quic --no-first-run \
    --disable-background-networking --disable-component-update --disable-sync";

/// Only keeps a broken build from hanging.
const PATIENCE: Duration = Duration::from_secs(180);

/// A browser with one tab.
pub(crate) struct Chromium {
    process: Child,
    messages: Receiver<Json>,
    session: Option<Json>,
    calls: u64,
    /// Each event since the last page began to load.
    events: Vec<Json>,
    _profile: TempDir,
}

pub(crate) fn on_path() -> Option<PathBuf> {
    let path = env::var_os("PATH")?;
    env::split_paths(&path).map(|folder| folder.join("chromium")).find(|file| file.is_file())
}

impl Chromium {
    pub(crate) fn start(program: &Path) -> Self {
        let profile = TempDir::new().unwrap();
        let is_root = fs::metadata(&profile).unwrap().uid() == 0;
        // It reads from descriptor 3 and writes to 4.
        let mut process = Command::new("sh")
            .args(["-c", r#"exec "$0" "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1"#])
            .arg(program)
            .args(FLAGS.split_whitespace().chain(is_root.then_some("--no-sandbox")))
            .arg(format!("--user-data-dir={}", profile.path().display()))
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let (sender, messages) = channel();
        let frames = BufReader::new(process.stdout.take().unwrap()).split(0).map_while(Result::ok);
        let mut parsed = frames.map(|frame| serde_json::from_slice(&frame).unwrap());
        thread::spawn(move || parsed.try_for_each(|message| sender.send(message)));

        let mut browser =
            Self { process, messages, session: None, calls: 0, events: vec![], _profile: profile };
        let tab = browser.call("Target.createTarget", json!({"url": "about:blank"}));
        let tab = json!({"targetId": tab["targetId"], "flatten": true});
        browser.session = Some(browser.call("Target.attachToTarget", tab)["sessionId"].take());
        for domain in ["Page", "Runtime", "Network"] {
            browser.call(&format!("{domain}.enable"), json!({}));
        }
        browser
    }

    pub(crate) fn call(&mut self, method: &str, params: Json) -> Json {
        self.calls += 1;
        let mut request = json!({"id": self.calls, "method": method, "params": params});
        if let Some(session) = &self.session {
            request["sessionId"] = session.clone();
        }
        write!(self.process.stdin.as_ref().unwrap(), "{request}\0").unwrap();
        loop {
            let mut message = self.receive();
            if message["id"] == self.calls {
                assert!(message["error"].is_null(), "{method}: {message}");
                return message["result"].take();
            }
            self.events.push(message);
        }
    }

    fn receive(&self) -> Json {
        self.messages.recv_timeout(PATIENCE).expect("Chromium answers")
    }

    /// Loads `url` afresh, and waits until it or the page that it leads to has loaded.
    pub(crate) fn open(&mut self, url: &str) {
        for url in ["about:blank", url] {
            self.events.clear();
            self.call("Page.navigate", json!({"url": url}));
            while self.events("Page.loadEventFired").is_empty() {
                self.events.push(self.receive());
            }
        }
    }

    /// The parameters of each event of this kind since the page began to load.
    pub(crate) fn events(&self, method: &str) -> Vec<&Json> {
        self.events.iter().filter(|it| it["method"] == method).map(|it| &it["params"]).collect()
    }

    pub(crate) fn eval(&mut self, expression: &str) -> Json {
        let params = json!({"expression": expression, "returnByValue": true});
        let mut reply = self.call("Runtime.evaluate", params);
        assert!(reply["exceptionDetails"].is_null(), "{expression}: {reply}");
        reply["result"]["value"].take()
    }

    /// Presses Tab or Enter.
    pub(crate) fn press(&mut self, key: &str) {
        let (code, text) = if key == "Tab" { (9, "") } else { (13, "\r") };
        for kind in ["keyDown", "keyUp"] {
            let event =
                json!({"type": kind, "key": key, "windowsVirtualKeyCode": code, "text": text});
            self.call("Input.dispatchKeyEvent", event);
        }
    }
}

impl Drop for Chromium {
    fn drop(&mut self) {
        // It quits, with its own children, when its pipe closes.
        drop(self.process.stdin.take());
        let _ = self.process.wait();
    }
}
