//! Modules: finding them, running them, and their exports.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::answers::Answer;
use super::choices::Choices;
use super::machine::Machine;
use super::scopes::{Kind, Nametable};
use super::stop::{Step, Stop, require};
use super::syntax::{CodeId, Token};
use super::{lexer, library, prelude};

/// An index into [`Modules::runs`].
pub(super) type ModuleId = usize;

pub(super) const MAIN: ModuleId = 0;

/// One run of a module.
#[derive(Default)]
struct Run {
    /// From the main program's folder. Empty for the main program, which has no name.
    path: Rc<str>,
    exports: Nametable,
    finished: bool,
}

pub(super) struct Modules {
    runs: Vec<Run>,
    /// The latest run of each file.
    latest: BTreeMap<Rc<str>, ModuleId>,
}

impl Modules {
    pub(super) fn new() -> Self {
        Self { runs: vec![Run::default()], latest: BTreeMap::new() }
    }
}

/// `module-use`, for a token that is written in `code`. Rulings `use-origin`, `module-cycle` and
/// `module-cache`.
pub(super) fn import(machine: &mut Machine, code: CodeId) -> Step {
    let operand = machine.pop()?;
    let name = operand.as_str()?;
    if !name.starts_with('.') {
        return import_library(machine, name);
    }
    let origin = if machine.reads(Answer::UseFromContainingModule) {
        machine.program.code[code].module
    } else {
        machine.scopes.innermost.module
    };
    let origin = machine.modules.runs[origin].path.clone();
    machine.spend((origin.len() + name.len()) / 8)?;
    let path = resolve(&origin, name, machine.choices)?;
    if let Some(&run) = machine.modules.latest.get(&*path) {
        if !machine.modules.runs[run].finished {
            require(machine.reads(Answer::CyclesRecurse), Stop::Other)?;
        } else if !machine.reads(Answer::ModulesRunAgain) {
            return bind_exports(machine, run);
        }
    }
    start(machine, path.into())
}

/// `module-absolute`
fn import_library(machine: &mut Machine, name: &str) -> Step {
    for builtin in library::exports(name, machine.choices).ok_or(Stop::Other)? {
        machine.spend(1)?;
        let name = machine.program.intern(builtin.name);
        machine.scopes.define_global(name, builtin.function().into());
    }
    Ok(())
}

/// `module-relative`: the file that `name` means in the file `origin`. Rulings `module-slash`,
/// `module-name-characters` and `module-above-root`.
fn resolve(origin: &str, name: &str, choices: &Choices) -> Step<String> {
    let is_allowed = |character: char| match character {
        '/' => choices.has(Answer::SlashEntersFolder),
        '\\' => false,
        '.' | '_' => true,
        _ => character.is_ascii_alphanumeric() || !choices.has(Answer::AsciiModuleNames),
    };
    require(name.chars().all(is_allowed) && !name.ends_with(['.', '/']), Stop::Other)?;
    let mut segments: Vec<_> = origin.split('/').collect();
    segments.pop();
    let mut rest = name;
    while !rest.is_empty() {
        let after = rest.trim_start_matches('.');
        for _ in 0..folders_up(rest.len() - after.len(), rest.len() == name.len(), choices)? {
            require(segments.pop().is_some() || choices.has(Answer::UpStopsAtRoot), Stop::Other)?;
        }
        let segment;
        (segment, rest) = after.split_at(after.find('.').unwrap_or(after.len()));
        segments.extend(segment.split('/').filter(|part| !part.is_empty()));
    }
    Ok(segments.join("/") + ".sof")
}

/// Ruling `module-path`: how far a run of dots goes up.
fn folders_up(dots: usize, is_leading: bool, choices: &Choices) -> Step<usize> {
    require(dots == 1 || !choices.has(Answer::UpFails), Stop::Other)?;
    Ok(if choices.has(Answer::UpAfterLeadingDot) {
        (dots - usize::from(is_leading)) / 2
    } else if choices.has(Answer::UpPerPair) {
        dots / 2
    } else {
        dots - 1
    })
}

/// `module-own-table`
fn start(machine: &mut Machine, path: Rc<str>) -> Step {
    let source = machine.request.files.get(&*path).ok_or(Stop::Other)?;
    machine.spend(4 + source.len() / 4)?;
    let run = machine.modules.runs.len();
    machine.modules.latest.insert(path.clone(), run);
    machine.modules.runs.push(Run { path, ..Run::default() });
    let code = lexer::parse(source, run, &mut machine.program, machine.choices);
    if let Some(&Token::Invalid(stop)) = machine.program.code[code].tokens.first() {
        return Err(stop);
    }
    let globals = machine.scopes.new_table();
    let scope = machine.open(Kind::Module, globals);
    (scope.globals, scope.module) = (globals, run);
    machine.start(code)
}

/// Ends the module that is running. Ruling `module-stack`.
pub(super) fn finish(machine: &mut Machine) -> Step {
    let Some(scope) = machine.scopes.close() else { return Ok(()) };
    if !machine.reads(Answer::ModulesShareStack) {
        machine.stack.truncate(scope.floor);
    }
    machine.modules.runs[scope.module].finished = true;
    bind_exports(machine, scope.module)
}

fn bind_exports(machine: &mut Machine, run: ModuleId) -> Step {
    machine.spend(machine.modules.runs[run].exports.len())?;
    for (&name, value) in &machine.modules.runs[run].exports {
        machine.scopes.define_global(name, value.clone());
    }
    Ok(())
}

/// `module-export`. Ruling `export-scope`.
pub(super) fn export(machine: &mut Machine) -> Step {
    let name = machine.pop()?.as_name()?;
    let scope = machine.scopes.innermost;
    if machine.reads(Answer::ExportLocalOnly) {
        let is_builtin = prelude::find(&machine.program.names[name], machine.choices).is_some();
        let is_local = machine.scopes.tables[scope.table].contains_key(&name)
            || (is_builtin && scope.kind == Kind::Module);
        require(is_local, Stop::Name)?;
    }
    let value = machine.look_up(name)?;
    machine.modules.runs[scope.module].exports.insert(name, value);
    Ok(())
}

/// `module-dexport`. Ruling `dexport-shadow`.
pub(super) fn define_and_export(machine: &mut Machine) -> Step {
    let [given, name] = machine.operands()?;
    let name = name.as_name()?;
    machine.scopes.define_global(name, given.clone());
    let value = if machine.reads(Answer::DexportLooksUp) { machine.look_up(name)? } else { given };
    machine.modules.runs[machine.scopes.innermost.module].exports.insert(name, value);
    Ok(())
}
