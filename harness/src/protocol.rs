//! The messages of the adapter protocol, version 1, as they stand on the wire.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use serde_json::value::{RawValue, to_raw_value};
use somacheck_judge::{Cell, Outcome, Status, Value};

use crate::text::{clip, quoted};

pub(crate) const VERSION: u32 = 1;

/// A list that is nested deeper shows only its type, so that nothing recurses without bound.
const MAX_NESTING: usize = 128;

/// The first line that an adapter writes.
#[derive(Debug, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(schemars::JsonSchema))]
pub(crate) struct Greeting {
    /// The version of the protocol, which is 1.
    pub(crate) protocol: u32,
    /// The implementation's name.
    pub(crate) name: String,
    /// The implementation's version.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) version: Option<String>,
    /// The languages that it implements.
    #[serde(default)]
    pub(crate) languages: Vec<String>,
    /// Its optional features. Without this field they are found by probing.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) features: Option<Vec<String>>,
}

/// A program to run on a fresh machine.
#[derive(Debug, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(schemars::JsonSchema))]
pub(crate) struct WireRequest {
    /// The reply repeats it.
    pub(crate) id: u64,
    /// `soma-1.0`, `soma-1.1` or `sof`.
    pub(crate) language: String,
    /// The program.
    pub(crate) source: String,
    /// The program's input.
    #[serde(default)]
    pub(crate) stdin: String,
    /// The top-level Store names that matter.
    #[serde(default)]
    pub(crate) roots: Option<Vec<String>>,
    /// Answer `limit` past this many steps.
    #[serde(default)]
    pub(crate) max_steps: Option<u64>,
    /// Answer `limit` past this many bytes of output.
    #[serde(default)]
    pub(crate) max_output: Option<usize>,
    /// Module files by their path from the program's folder.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub(crate) files: BTreeMap<String, String>,
}

/// What a run did. A missing `stdout`, `al` or `store` is not observed.
#[derive(Debug, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(schemars::JsonSchema))]
pub(crate) struct Reply {
    /// The id of the request.
    pub(crate) id: u64,
    status: WireStatus,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    error: Option<WireError>,
    /// All that the program printed.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    stdout: Option<String>,
    // The fields of `WireState`. Flattening it would have serde recurse into each list.
    /// The AL, top first.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    al: Option<Vec<WireValue>>,
    /// Top-level names, each with an index into `cells`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    store: Option<BTreeMap<String, usize>>,
    /// The Cells that `al` and `store` reach.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    cells: Option<Vec<WireCell>>,
}

/// A final AL and Store.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(schemars::JsonSchema))]
pub(crate) struct WireState {
    /// The AL, top first.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    al: Option<Vec<WireValue>>,
    /// Top-level names, each with an index into `cells`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    store: Option<BTreeMap<String, usize>>,
    /// The Cells that `al` and `store` reach.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    cells: Option<Vec<WireCell>>,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(schemars::JsonSchema))]
#[serde(rename_all = "lowercase")]
enum WireStatus {
    Halt,
    Fatal,
    Limit,
    Crash,
}

#[derive(Debug, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(schemars::JsonSchema))]
struct WireError {
    /// Compared only under `--strict`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    kind: Option<String>,
    /// Never compared.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    message: Option<String>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(schemars::JsonSchema))]
struct WireCell {
    value: WireValue,
    /// Names, each with an index into `cells`.
    #[serde(default)]
    children: BTreeMap<String, usize>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(schemars::JsonSchema))]
struct WireValue {
    /// `Int`, `Str`, `Bool`, `CellRef`, `Decimal`, `Identifier`, `List`, or a type with no content.
    #[serde(rename = "type")]
    kind: String,
    /// A string for an Int, a Decimal, a Str or an Identifier; a boolean; or an array of values.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "cli", schemars(with = "Option<serde_json::Value>"))]
    value: Option<Box<RawValue>>,
    /// For a CellRef, an index into `cells`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    cell: Option<usize>,
    /// Set by the references on a value that the text leaves open.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    open: bool,
}

impl Reply {
    pub(crate) fn new(id: u64, outcome: &Outcome) -> Self {
        let status = match outcome.status {
            Status::Halt => WireStatus::Halt,
            Status::Fatal => WireStatus::Fatal,
            Status::Limit | Status::Timeout => WireStatus::Limit,
            _ => WireStatus::Crash,
        };
        let error =
            WireError { kind: outcome.error_kind.clone(), message: outcome.message.clone() };
        let WireState { al, store, cells } = WireState::new(outcome);
        Self {
            id,
            status,
            error: (error.kind.is_some() || error.message.is_some()).then_some(error),
            stdout: outcome.stdout.clone(),
            al,
            store,
            cells,
        }
    }

    /// The outcome that the reply describes, or how it breaks the protocol.
    pub(crate) fn into_outcome(self, bare_types: &[&str]) -> Result<Outcome, String> {
        let state = WireState { al: self.al, store: self.store, cells: self.cells };
        let mut outcome = state.into_outcome(bare_types)?;
        outcome.status = match self.status {
            WireStatus::Halt => Status::Halt,
            WireStatus::Fatal => Status::Fatal,
            WireStatus::Limit => Status::Limit,
            WireStatus::Crash => Status::Crash,
        };
        outcome.stdout = self.stdout;
        if let Some(error) = self.error {
            (outcome.error_kind, outcome.message) = (error.kind, error.message);
        }
        Ok(outcome)
    }
}

impl WireState {
    pub(crate) fn new(outcome: &Outcome) -> Self {
        let cell = |cell: &Cell| WireCell {
            value: WireValue::new(&cell.value),
            children: cell.children.clone(),
        };
        let has_state = outcome.al.is_some() || outcome.store.is_some();
        Self {
            al: outcome.al.as_ref().map(|al| al.iter().map(WireValue::new).collect()),
            store: outcome.store.clone(),
            cells: has_state.then(|| outcome.cells.iter().map(cell).collect()),
        }
    }

    /// A normal halt in this state, or what is wrong with the state.
    pub(crate) fn into_outcome(self, bare_types: &[&str]) -> Result<Outcome, String> {
        let mut outcome = Outcome::new(Status::Halt);
        outcome.store = self.store;
        outcome.al = self.al.map(|al| read_values(al, bare_types, 0)).transpose()?;
        for cell in self.cells.into_iter().flatten() {
            outcome
                .cells
                .push(Cell { value: cell.value.read(bare_types, 0)?, children: cell.children });
        }
        match outcome.dangling_index() {
            Some(index) => Err(format!("Cell {index} is named, and is not in `cells`")),
            None => Ok(outcome),
        }
    }
}

fn read_values(
    values: Vec<WireValue>,
    bare_types: &[&str],
    nesting: usize,
) -> Result<Vec<Value>, String> {
    values.into_iter().map(|value| value.read(bare_types, nesting)).collect()
}

impl WireValue {
    fn new(value: &Value) -> Self {
        match value {
            Value::Int(digits) => Self::holding("Int", digits),
            Value::Str(text) => Self::holding("Str", text),
            Value::Bool(truth) => Self::holding("Bool", truth),
            Value::CellRef(cell) => Self { cell: Some(*cell), ..Self::bare("CellRef") },
            Value::Decimal(number) => Self::holding("Decimal", &format!("{number:?}")),
            Value::Identifier(name) => Self::holding("Identifier", name),
            Value::List(items) => {
                Self::holding("List", &items.iter().map(Self::new).collect::<Vec<_>>())
            }
            Value::Bare(name) => Self::bare(name),
            Value::Open(value) => Self { open: true, ..Self::new(value) },
            other => unreachable!("the protocol has no form for {other:?}"),
        }
    }

    fn bare(kind: &str) -> Self {
        Self { kind: kind.to_owned(), value: None, cell: None, open: false }
    }

    fn holding(kind: &str, content: &impl Serialize) -> Self {
        Self { value: to_raw_value(content).ok(), ..Self::bare(kind) }
    }

    fn content<T: serde::de::DeserializeOwned>(&self) -> Option<T> {
        serde_json::from_str(self.value.as_ref()?.get()).ok()
    }

    fn read(self, bare_types: &[&str], nesting: usize) -> Result<Value, String> {
        let wants = |what: &str| {
            let found = self.value.as_ref().map_or("nothing".into(), |json| clip(json.get(), 40));
            format!("the `value` of type {} must be {what}, and is {found}", self.kind)
        };
        let text = || self.content::<String>();
        let value = match self.kind.as_str() {
            "Int" => {
                text().and_then(|it| Value::int(&it)).ok_or_else(|| wants("a decimal string"))?
            }
            "Str" => Value::Str(text().ok_or_else(|| wants("a string"))?),
            "Identifier" => Value::Identifier(text().ok_or_else(|| wants("a string"))?),
            "Bool" => Value::Bool(self.content().ok_or_else(|| wants("true or false"))?),
            "CellRef" => Value::CellRef(self.cell.ok_or("a CellRef has no `cell`")?),
            "Decimal" => {
                let number = text().and_then(|text| text.parse().ok()).or_else(|| self.content());
                Value::Decimal(number.ok_or_else(|| wants("a number, or one in a string"))?)
            }
            "List" if self.value.is_some() && nesting < MAX_NESTING => {
                let items = self.content().ok_or_else(|| wants("an array of values"))?;
                Value::List(read_values(items, bare_types, nesting + 1)?)
            }
            name if bare_types.contains(&name) => Value::Bare(name.to_owned().into()),
            name => return Err(format!("{} is no type of this language", quoted(name))),
        };
        Ok(if self.open { Value::Open(Box::new(value)) } else { value })
    }
}
