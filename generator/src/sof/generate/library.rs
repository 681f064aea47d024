//! The modules of the program that is being written.

use crate::choices::Choices;
use crate::sof::modules::{Files, folder_of, name_from};

/// So few that a file often has the name of a folder, or of a file in another folder.
const SEGMENTS: [&str; 4] = ["m", "n", "lib", "A_1"];

#[derive(Default)]
pub(super) struct Library {
    pub(super) files: Files,
    /// The paths of the modules that the current statement has added.
    added: Vec<String>,
    /// The paths of those that are still being written, the innermost last.
    open: Vec<String>,
}

impl Library {
    /// Starts a module at or beneath the folder of the one that is being written.
    pub(super) fn open(&mut self, choices: &mut Choices<'_>) {
        let mut stem = self.folder().to_owned();
        for _ in 0..choices.pick(&[0, 0, 0, 1, 1, 2]) {
            stem += &format!("{}/", choices.pick(&SEGMENTS));
        }
        stem += choices.pick(&SEGMENTS);
        while self.files.contains_key(&format!("{stem}.sof")) {
            stem.push('2');
        }
        let path = stem + ".sof";
        self.files.insert(path.clone(), String::new());
        self.added.push(path.clone());
        self.open.push(path);
    }

    /// Ends the innermost module, and returns the String by which the one around it names it.
    pub(super) fn close(&mut self, text: String) -> String {
        let path = self.open.pop().unwrap_or_default();
        let name = name_from(self.folder(), &path).unwrap_or_default();
        self.files.insert(path, text);
        name
    }

    /// Whether the code that is being written is the main program's.
    pub(super) fn is_in_main(&self) -> bool {
        self.open.is_empty()
    }

    fn folder(&self) -> &str {
        self.open.last().map_or("", |path| folder_of(path))
    }

    pub(super) fn commit(&mut self) {
        self.added.clear();
    }

    pub(super) fn roll_back(&mut self) {
        self.added.drain(..).for_each(|path| _ = self.files.remove(&path));
    }
}
