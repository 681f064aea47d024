//! No sibling modules import each other in a circle, at any level of any of our crates.
//!
//! A sibling includes all that is beneath it, and the parent's own items are one more, `self`. A
//! re-exported name belongs to the module that defines it. `#[cfg(test)]` modules are exempt.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::{fs, path::Path};

use syn::{Expr, Token, UseTree, Visibility, punctuated::Punctuated, visit, visit::Visit};
use walkdir::WalkDir;

/// The segments of a path, or of a module's path from the crate root.
type Names = Vec<String>;

#[derive(Default)]
struct Crate {
    /// The module that is being visited.
    here: Names,
    modules: BTreeSet<Names>,
    test_modules: Vec<Names>,
    /// The path that each `use` gives to a name in a module.
    imports: BTreeMap<Names, Names>,
    /// Each path that a module depends on, as written.
    mentions: Vec<(Names, Names)>,
}

fn child(parent: &[String], name: impl ToString) -> Names {
    [parent, &[name.to_string()]].concat()
}

impl Crate {
    fn read(src: &Path) -> Self {
        let mut this = Self::default();
        let files = WalkDir::new(src).sort_by_file_name().into_iter().map(Result::unwrap);
        for file in files.filter(|file| file.path().extension().is_some_and(|it| it == "rs")) {
            let stem = file.path().strip_prefix(src).unwrap().with_extension("");
            this.here = stem.iter().map(|name| name.display().to_string()).collect();
            this.here.pop_if(|name| name == "mod" || stem == Path::new("lib"));
            let syntax = syn::parse_file(&fs::read_to_string(file.path()).unwrap());
            this.visit_file(&syntax.unwrap_or_else(|error| panic!("{file:?}: {error}")));
        }
        this
    }

    fn add_use(&mut self, prefix: &[String], tree: &UseTree, is_private: bool) {
        let (name, alias) = match tree {
            UseTree::Path(it) => {
                return self.add_use(&child(prefix, &it.ident), &it.tree, is_private);
            }
            UseTree::Group(it) => {
                return it.items.iter().for_each(|tree| self.add_use(prefix, tree, is_private));
            }
            // The names behind a glob are unknown, so even a re-export counts as a dependency.
            UseTree::Glob(_) => return self.mentions.push((self.here.clone(), prefix.to_vec())),
            UseTree::Name(it) => (&it.ident, &it.ident),
            UseTree::Rename(it) => (&it.ident, &it.rename),
        };
        let path = if name == "self" { prefix.to_vec() } else { child(prefix, name) };
        let alias = if alias == "self" { path[path.len() - 1].clone() } else { alias.to_string() };
        // `use a::a` would resolve to itself for ever.
        if alias != path[0] {
            self.imports.insert(child(&self.here, alias), path.clone());
        }
        self.mentions.extend(is_private.then(|| (self.here.clone(), path)));
    }

    /// The module that defines what `path` names in `from`, unless it is local or in another crate.
    fn resolve(&self, from: &[String], path: &[String]) -> Option<Names> {
        let mut at = from.to_vec();
        for (index, name) in path.iter().enumerate() {
            let next = child(&at, name);
            match (name.as_str(), self.imports.get(&next)) {
                ("crate", _) => at.clear(),
                ("super", _) => drop(at.pop()),
                ("self", _) => {}
                _ if self.modules.contains(&next) => at = next,
                (_, Some(import)) => at = self.resolve(&at, import)?,
                (_, None) => return (index > 0).then_some(at),
            }
        }
        Some(at)
    }
}

impl Visit<'_> for Crate {
    fn visit_item_mod(&mut self, item: &syn::ItemMod) {
        self.here.push(item.ident.to_string());
        self.modules.insert(self.here.clone());
        let mut conditions = item.attrs.iter().filter(|it| it.path().is_ident("cfg"));
        if conditions.any(|it| it.parse_args::<syn::Ident>().is_ok_and(|it| it == "test")) {
            self.test_modules.push(self.here.clone());
        }
        visit::visit_item_mod(self, item);
        self.here.pop();
    }

    fn visit_item_use(&mut self, item: &syn::ItemUse) {
        self.add_use(&[], &item.tree, matches!(item.vis, Visibility::Inherited));
    }

    fn visit_path(&mut self, path: &syn::Path) {
        let names: Names = path.segments.iter().map(|it| it.ident.to_string()).collect();
        // A lone name is never a module, though a variable may be called like one.
        if names.len() > 1 || !self.modules.contains(&child(&self.here, &names[0])) {
            self.mentions.push((self.here.clone(), names));
        }
        visit::visit_path(self, path);
    }

    fn visit_macro(&mut self, call: &syn::Macro) {
        self.visit_path(&call.path);
        let arguments = call.parse_body_with(Punctuated::<Expr, Token![,]>::parse_terminated);
        arguments.iter().flatten().for_each(|argument| self.visit_expr(argument));
    }

    /// `pub(super)` is no dependency.
    fn visit_visibility(&mut self, _: &Visibility) {}
}

/// The circles in the crate at `src`, each as `a -> b -> a` and then a line of evidence per arrow.
fn circles(src: &Path) -> Vec<String> {
    let krate = Crate::read(src);
    assert!(!krate.modules.is_empty(), "{} has no modules", src.display());
    let mut edges = BTreeMap::new();
    for (module, path) in &krate.mentions {
        let is_test = krate.test_modules.iter().any(|test| module.starts_with(test));
        let Some(target) = krate.resolve(module, path).filter(|_| !is_test) else { continue };
        let (from, to) = (child(module, "self"), child(&target, "self"));
        let Some(level) = from.iter().zip(&to).position(|(a, b)| a != b) else { continue };
        let edge = (from[..=level].join("::"), to[..=level].join("::"));
        let user = [&["crate".to_owned()], &module[..]].concat().join("::");
        edges.entry(edge).or_insert(format!("\n  {user} uses {}", path.join("::")));
    }
    // A breadth-first search finds the shortest circle whose least module is `start`.
    let circle_from = |start: &String| {
        let mut seen = BTreeSet::new();
        let mut queue = VecDeque::from([(start, start.clone(), String::new())]);
        while let Some((at, route, evidence)) = queue.pop_front() {
            for ((_, to), line) in edges.iter().filter(|((from, to), _)| from == at && to >= start)
            {
                let (route, evidence) = (format!("{route} -> {to}"), format!("{evidence}{line}"));
                if to == start {
                    return Some(route + &evidence);
                }
                queue.extend(seen.insert(to).then_some((to, route, evidence)));
            }
        }
        None
    };
    let starts: BTreeSet<_> = edges.keys().map(|(from, _)| from).collect();
    starts.into_iter().filter_map(circle_from).collect()
}

#[test]
fn no_modules_import_each_other_in_a_circle() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let mut report = String::new();
    for name in ["judge", "generator", "harness"] {
        let circles = circles(&root.join(name).join("src"));
        report.extend(circles.iter().map(|circle| format!("\n{name}: {circle}")));
    }
    assert!(report.is_empty(), "modules import each other in a circle:{report}");
}

#[test]
fn circles_are_found() {
    let check = |a: &str, b: &str, expected: &[&str]| {
        let src = tempfile::tempdir().unwrap();
        let lib = "mod a; mod b; pub use a::A; pub use b::B; fn own(_: B) {}";
        for (name, text) in [("lib.rs", lib), ("a.rs", a), ("b.rs", b)] {
            fs::write(src.path().join(name), text).unwrap();
        }
        let circles = circles(src.path());
        assert_eq!(Vec::from_iter(circles.iter().flat_map(|it| it.lines().next())), expected);
    };
    check("use crate::B; use crate::own;", "pub(crate) struct B;", &[]);
    check("use crate::b::B;", "#[cfg(test)] mod tests { use crate::a::A; }", &[]);
    check("use crate::{b::B};", "fn f() { vec![super::a::A]; }", &["a -> b -> a"]);
    check("use super::B;", "mod inner { use crate::A; }", &["a -> b -> a"]);
    check("", "use crate::own;", &["b -> self -> b"]);
    check("mod x { use super::y::Y; } mod y { use super::x::X; }", "", &["a::x -> a::y -> a::x"]);
}
