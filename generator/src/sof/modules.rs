//! Moving a program's modules about.

use std::collections::BTreeMap;

use somacheck_judge::{Language, Program};

use super::tokens::split;
use crate::token::join;

/// The text of each module, by its path.
pub(super) type Files = BTreeMap<String, String>;

pub(super) fn program(source: String, files: Files) -> Program {
    let mut program = Program::new(Language::Sof, source);
    program.files = files;
    program
}

/// The folder of the file at `path`, with the slash at its end.
pub(super) fn folder_of(path: &str) -> &str {
    &path[..path.rfind('/').map_or(0, |slash| slash + 1)]
}

/// The String by which code in `folder` names the module at `path`, if that lies beneath it.
pub(super) fn name_from(folder: &str, path: &str) -> Option<String> {
    let relative = path.strip_prefix(folder)?.strip_suffix(".sof")?;
    Some(format!("\".{}\"", relative.replace('/', ".")))
}

/// `program`, with its modules in `folder`.
pub(super) fn move_into(program: &Program, folder: &str) -> Program {
    if program.files.is_empty() {
        return program.clone();
    }
    let files = program.files.iter().map(|(path, text)| (format!("{folder}/{path}"), text.clone()));
    self::program(look_into(&program.source, &format!("{folder}/")), files.collect())
}

/// `text`, with each relative module name starting from `folder`.
fn look_into(text: &str, folder: &str) -> String {
    let mut tokens = split(text);
    for name in tokens.iter_mut().filter(|token| token.text.starts_with("\".")) {
        name.text.insert_str(2, &folder.replace('/', "."));
    }
    join(&tokens)
}

/// `program`, with the code of the module at `path` in place of each use of it.
pub(super) fn inline(program: &Program, path: &str) -> Option<Program> {
    let mut inlined = program.clone();
    let module = inlined.files.remove(path)?;
    let modules = inlined.files.iter_mut().map(|(user, text)| (folder_of(user), text));
    for (folder, text) in modules.chain([("", &mut inlined.source)]) {
        if let Some(name) = name_from(folder, path) {
            let code = look_into(&module, &folder_of(path)[folder.len()..]);
            *text = text.replace(&format!("{name} use"), &code);
        }
    }
    Some(inlined)
}
