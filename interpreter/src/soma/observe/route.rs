//! Following a path with no effect on the run or its record.

use crate::soma::Edition;
use crate::soma::code::{Head, Path};
use crate::soma::dialect::Dialect;
use crate::soma::heap::CellId;
use crate::soma::machine::Machine;

/// How a path leads to its Cell.
#[derive(Default)]
pub(super) struct Route {
    pub(super) cell: Option<CellId>,
    pub(super) parent: Option<CellId>,
    pub(super) passes_reference: bool,
}

pub(super) fn route<E: Dialect, const O: bool>(
    machine: &Machine<'_, E, O>,
    path: Path<'_>,
) -> Route {
    let cell = match path.head {
        Head::Top(name) => machine.top[name.index()],
        Head::Register => machine.thread.here.register,
    };
    path.rest.iter().fold(Route { cell, ..Route::default() }, |route, &name| {
        let referent = route.cell.and_then(|cell| machine.heap[cell].value.referent());
        let referent = referent.filter(|_| E::EDITION == Edition::V1_1);
        let parent = referent.or(route.cell);
        let cell = parent.and_then(|parent| machine.heap.child(parent, name));
        Route { cell, parent, passes_reference: route.passes_reference || referent.is_some() }
    })
}
