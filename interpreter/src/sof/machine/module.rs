//! `use`, `export` and `dexport`.

use rustc_hash::FxHashMap;

use super::Machine;
use super::frame::FrameKind;
use crate::sof::builtin::Builtin;
use crate::sof::fault::{Flow, Kind, exceeded, quote};
use crate::sof::heap::Heap;
use crate::sof::names::Name;
use crate::sof::scopes::Level;
use crate::sof::syntax;
use crate::sof::value::Value;
use crate::{Limit, Span};

/// Libraries that the text lists as not implemented, or that implementations add.
const ABSENT_LIBRARIES: [&str; 5] = ["list", "op", "io", "fp", "preamble"];

const SLASHES: [char; 2] = ['/', '\\'];

struct Module {
    /// The folders from the main program's down to its own.
    folders: Vec<String>,
    globals: usize,
    exports: usize,
    /// The address of its first op.
    start: usize,
    /// While it runs, the module that used it, and what that one could see.
    user: Option<(usize, Level)>,
}

pub(super) struct Modules {
    /// In the order of their code, the main program first.
    all: Vec<Module>,
    by_path: FxHashMap<String, usize>,
    running: usize,
    /// The nametables beneath this belong to other modules (ruling `module-stack`).
    pub(super) level: Level,
}

impl Modules {
    pub(super) fn new(heap: &mut Heap) -> Self {
        let main = Module {
            folders: Vec::new(),
            globals: heap.table(),
            exports: heap.table(),
            start: 0,
            user: None,
        };
        Self { all: vec![main], by_path: FxHashMap::default(), running: 0, level: Level::default() }
    }

    pub(super) fn main_globals(&self) -> usize {
        self.all[0].globals
    }

    pub(super) fn tables(&self) -> impl Iterator<Item = usize> {
        self.all.iter().flat_map(|module| [module.globals, module.exports])
    }

    fn running(&self) -> &Module {
        &self.all[self.running]
    }

    fn is_running_code_at(&self, address: usize) -> bool {
        self.all.partition_point(|module| module.start <= address) == self.running + 1
    }
}

impl<const ON: bool> Machine<'_, ON> {
    /// Appends the code of the program, or of a module that was `used` at some place in it.
    pub(super) fn compile(&mut self, source: &str, used: Option<Span>) -> Flow {
        let program = syntax::parse(source, &self.heap.limits, &mut self.log)?;
        self.code.add(program, used, &mut self.names, &mut self.heap)?;
        self.scopes.admit_names(self.names.count());
        Ok(())
    }

    /// Whether the function that is running was made in another module than the running one.
    pub(super) fn is_abroad(&self) -> bool {
        self.frame.globals != self.modules.running().globals
    }

    pub(super) fn use_module(&mut self) -> Flow {
        self.log.mark("module-use");
        let name = self.pop_string()?;
        let name = self.heap.strings[name].clone();
        self.budget.spend(name.len() / 16);
        self.log.touch_if("module-path", || name.contains("..") || name.contains(SLASHES));
        self.log.mark(if name.starts_with('.') { "module-relative" } else { "module-absolute" });
        if name.contains(SLASHES) {
            return Err(Kind::MODULE.error(format!("the module name {} has a slash", quote(&name))));
        }
        self.log.touch_if("module-name-characters", || {
            name.contains(|char: char| !char.is_ascii_alphanumeric() && !matches!(char, '_' | '.'))
        });
        match name.strip_prefix('.') {
            Some(relative) => self.use_file(relative),
            None => self.use_library(&name),
        }
    }

    fn use_library(&mut self, name: &str) -> Flow {
        self.log
            .touch_if("library-modules", || name == "prelude" || ABSENT_LIBRARIES.contains(&name));
        match name {
            "math" => {
                for (text, builtin) in Builtin::MATH {
                    let name = self.names.intern(text);
                    self.define_global(name, Value::Builtin(builtin));
                }
                self.scopes.admit_names(self.names.count());
            }
            "prelude" => {
                let globals = &mut self.heap.tables[self.frame.globals].bindings;
                for name in Builtin::PRELUDE.iter().filter_map(|(text, _)| self.names.find(text)) {
                    globals.remove(&name);
                }
            }
            _ => return Err(Kind::MODULE.error(format!("there is no library {}", quote(name)))),
        }
        Ok(())
    }

    fn use_file(&mut self, relative: &str) -> Flow {
        self.log.touch_if("module-path", || !self.modules.is_running_code_at(self.next - 1));
        let (folders, path) = self.resolve(relative)?;
        let Some(&index) = self.modules.by_path.get(&path) else {
            return self.start_module(folders, path);
        };
        if self.modules.all[index].user.is_some() {
            self.log.touch("module-cycle");
            return Err(Kind::MODULE.error(format!("the module {} uses itself", quote(&path))));
        }
        self.log.touch("module-cache");
        self.import(index);
        Ok(())
    }

    /// The folders and the path of a module, given its name without the leading dot.
    fn resolve(&self, relative: &str) -> Flow<(Vec<String>, String)> {
        let mut segments = relative.split('.');
        if segments.clone().count() > self.heap.limits.path {
            return Err(exceeded(Limit::Path));
        }
        let file = segments.next_back().unwrap_or_default();
        let mut folders = self.modules.running().folders.clone();
        for segment in segments {
            if !segment.is_empty() {
                folders.push(segment.to_owned());
            } else if folders.pop().is_none() {
                return Err(
                    Kind::MODULE.error("a module cannot lie above the folder of the main program")
                );
            }
        }
        let path = folders.iter().flat_map(|folder| [folder, "/"]).chain([file, ".sof"]).collect();
        Ok((folders, path))
    }

    fn start_module(&mut self, folders: Vec<String>, path: String) -> Flow {
        let Some(source) = self.host.load_module(&path) else {
            return Err(Kind::MODULE.error(format!("there is no module {}", quote(&path))));
        };
        self.budget.spend(source.len() / 16);
        let start = self.code.ops.len();
        self.compile(&source, Some(self.code.spans[self.next - 1]))?;
        let (globals, exports) = (self.heap.table(), self.heap.table());
        let modules = &mut self.modules;
        let user = Some((modules.running, modules.level));
        (modules.running, modules.level) = (modules.all.len(), self.scopes.level());
        modules.by_path.insert(path, modules.running);
        modules.all.push(Module { folders, globals, exports, start, user });
        self.enter(FrameKind::Module, globals, self.stack.height(), start)
    }

    /// Hands the exports of the running module to its user, whose frame is back in force.
    #[cold]
    pub(super) fn finish_module(&mut self, returned_value: bool) {
        self.log
            .touch_if("module-stack", || returned_value || self.stack.height() > self.stack.floor);
        let finished = self.modules.running;
        if let Some(user) = self.modules.all[finished].user.take() {
            (self.modules.running, self.modules.level) = user;
        }
        self.import(finished);
    }

    fn import(&mut self, module: usize) {
        let exports = self.heap.tables[self.modules.all[module].exports].bindings.clone();
        self.budget.spend(exports.len());
        exports.into_iter().for_each(|(name, value)| self.define_global(name, value));
    }

    pub(super) fn export(&mut self) -> Flow {
        self.log.mark("module-export");
        let operand = self.pop()?;
        let Value::Identifier(name) = operand else { return Err(operand.is_not("an Identifier")) };
        let value = self.look_up(name)?;
        if ON && !self.is_local(name) {
            self.log.touch("export-scope");
        }
        self.add_export(name, value);
        Ok(())
    }

    pub(super) fn dexport(&mut self) -> Flow {
        self.log.mark("module-dexport");
        let (name, value) = self.pop_definition()?;
        self.log.touch_if("export-scope", || {
            self.scopes.find(&self.heap, self.modules.level, name).is_some()
        });
        self.define_global(name, value);
        self.add_export(name, value);
        Ok(())
    }

    fn add_export(&mut self, name: Name, value: Value) {
        if ON && self.is_abroad() {
            self.log.touch("export-scope");
        }
        self.heap.bind(self.modules.running().exports, name, value);
    }
}
