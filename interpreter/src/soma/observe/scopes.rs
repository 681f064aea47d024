//! Finds reads of a 1.0 local whose answer depends on how long locals live (ruling `local-scope`).

use rustc_hash::{FxHashMap, FxHashSet};

use crate::soma::code::{Path, PathId};
use crate::soma::names::{Name, Names};

#[derive(Default)]
pub(in crate::soma) struct Scopes {
    clock: u64,
    by_name: FxHashMap<Name, Writers>,
    /// The execution that last wrote each path, and when.
    by_path: FxHashMap<PathId, (u32, u64)>,
    /// Each `x` for which `_.x` was written.
    below_root: FxHashSet<Name>,
}

/// The writes to paths that begin with one name.
struct Writers {
    latest: u32,
    latest_time: u64,
    /// When an execution other than `latest` last wrote, or 0.
    other_time: u64,
    /// Whether a CellRef was taken or stored by such a path.
    is_referred: bool,
}

impl Scopes {
    /// Records a write, and tells whether it could show through another execution's CellRef.
    pub(in crate::soma) fn write(&mut self, path: Path<'_>, execution: u32) -> bool {
        self.clock += 1;
        let first =
            Writers { latest: execution, latest_time: 0, other_time: 0, is_referred: false };
        let writers = self.by_name.entry(path.rest[0]).or_insert(first);
        if writers.latest != execution {
            (writers.latest, writers.other_time) = (execution, writers.latest_time);
        }
        writers.latest_time = self.clock;
        self.by_path.insert(path.id, (execution, self.clock));
        if let [Name::UNDERSCORE, child, ..] = *path.rest {
            self.below_root.insert(child);
        }
        writers.is_referred && writers.other_time > 0
    }

    /// Records a CellRef taken or stored, and tells whether other executions' writes concern it.
    pub(in crate::soma) fn refer(&mut self, path: Path<'_>) -> bool {
        self.by_name.get_mut(&path.rest[0]).is_some_and(|writers| {
            writers.is_referred = true;
            writers.other_time > 0
        })
    }

    /// Whether a read could see what another execution wrote. One that finds no first segment of
    /// its own may look outward, whatever it wrote and deleted before.
    pub(in crate::soma) fn sees_others(
        &self,
        path: Path<'_>,
        execution: u32,
        has_first: bool,
    ) -> bool {
        let foreign_time = self.by_name.get(&path.rest[0]).map_or(0, |writers| {
            if writers.latest == execution { writers.other_time } else { writers.latest_time }
        });
        let own =
            self.by_path.get(&path.id).filter(|(writer, _)| has_first && *writer == execution);
        foreign_time > own.map_or(0, |&(_, time)| time)
    }

    /// Whether a read would differ if `_x` were another spelling of `_.x`.
    pub(in crate::soma) fn sees_other_spelling(&self, path: Path<'_>, names: &Names<'_>) -> bool {
        match *path.rest {
            [Name::UNDERSCORE] => {
                !self.by_name.is_empty() && !self.by_name.contains_key(&Name::UNDERSCORE)
            }
            [Name::UNDERSCORE, child, ..] => {
                self.by_name.keys().any(|&name| name != Name::UNDERSCORE)
                    && names
                        .find(&format!("_{}", names.text(child)))
                        .is_some_and(|name| self.by_name.contains_key(&name))
            }
            [name, ..] => {
                let child = || names.find(names.text(name).get(1..)?);
                !self.below_root.is_empty()
                    && child().is_some_and(|child| self.below_root.contains(&child))
            }
            [] => false,
        }
    }
}
