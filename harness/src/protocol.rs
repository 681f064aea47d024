//! The messages of the adapter protocol, version 1, as they stand on the wire.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::Value as Json;

use crate::{
    implementation::Request,
    outcome::{Cell, Outcome, Status, Value, canonical_int},
    text::{clip, quoted},
};

pub(crate) const VERSION: u32 = 1;

/// The first line that an adapter writes.
#[derive(Debug, Serialize, Deserialize, JsonSchema)]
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
#[derive(Debug, Serialize, Deserialize, JsonSchema)]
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
#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub(crate) struct Reply {
    /// The id of the request.
    pub(crate) id: u64,
    status: WireStatus,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    error: Option<WireError>,
    /// All that the program printed.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    stdout: Option<String>,
    #[serde(flatten)]
    state: WireState,
}

/// A final AL and Store.
#[derive(Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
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

#[derive(Clone, Copy, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
enum WireStatus {
    Halt,
    Fatal,
    Limit,
    Crash,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
struct WireError {
    /// Compared only under `--strict`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    kind: Option<String>,
    /// Never compared.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    message: Option<String>,
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
struct WireCell {
    value: WireValue,
    /// Names, each with an index into `cells`.
    #[serde(default)]
    children: BTreeMap<String, usize>,
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
struct WireValue {
    /// `Int`, `Str`, `Bool`, `CellRef`, `Decimal`, `Identifier`, `List`, or a type with no content.
    #[serde(rename = "type")]
    kind: String,
    /// A string for an Int, a Decimal, a Str or an Identifier; a boolean; or an array of values.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    value: Option<Json>,
    /// For a CellRef, an index into `cells`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    cell: Option<usize>,
    /// Set by the references on a value that the text leaves open.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    open: bool,
}

impl WireRequest {
    pub(crate) fn new(id: u64, request: &Request<'_>) -> Self {
        Self {
            id,
            language: request.language().to_owned(),
            source: request.source.to_owned(),
            stdin: request.stdin.to_owned(),
            roots: Some(request.roots.clone()),
            max_steps: Some(request.max_steps),
            max_output: Some(request.max_output),
            files: request.files.clone(),
        }
    }
}

impl Reply {
    pub(crate) fn new(id: u64, outcome: &Outcome) -> Self {
        let status = match outcome.status {
            Status::Halt => WireStatus::Halt,
            Status::Fatal => WireStatus::Fatal,
            Status::Limit | Status::Timeout => WireStatus::Limit,
            Status::Crash | Status::Declined => WireStatus::Crash,
        };
        let error =
            WireError { kind: outcome.error_kind.clone(), message: outcome.message.clone() };
        Self {
            id,
            status,
            error: (error.kind.is_some() || error.message.is_some()).then_some(error),
            stdout: outcome.stdout.clone(),
            state: WireState::new(outcome),
        }
    }

    /// The outcome that the reply describes, or how it breaks the protocol.
    pub(crate) fn into_outcome(self, bare_types: &[&str]) -> Result<Outcome, String> {
        let mut outcome = self.state.into_outcome(bare_types)?;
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
        outcome.al = self.al.map(|al| read_values(al, bare_types)).transpose()?;
        for cell in self.cells.into_iter().flatten() {
            outcome
                .cells
                .push(Cell { value: cell.value.read(bare_types)?, children: cell.children });
        }
        match outcome.dangling_index() {
            Some(index) => Err(format!("Cell {index} is named, and is not in `cells`")),
            None => Ok(outcome),
        }
    }
}

fn read_values(values: Vec<WireValue>, bare_types: &[&str]) -> Result<Vec<Value>, String> {
    values.into_iter().map(|value| value.read(bare_types)).collect()
}

impl WireValue {
    fn new(value: &Value) -> Self {
        let of = |kind: &str, value| Self { kind: kind.to_owned(), value, cell: None, open: false };
        match value {
            Value::Int(digits) => of("Int", Some(digits.as_str().into())),
            Value::Str(text) => of("Str", Some(text.as_str().into())),
            Value::Bool(truth) => of("Bool", Some((*truth).into())),
            Value::CellRef(cell) => Self { cell: Some(*cell), ..of("CellRef", None) },
            Value::Decimal(number) => of("Decimal", Some(format!("{number:?}").into())),
            Value::Identifier(name) => of("Identifier", Some(name.as_str().into())),
            Value::List(items) => {
                let items: Vec<_> = items.iter().map(Self::new).collect();
                of("List", serde_json::to_value(items).ok())
            }
            Value::Bare(name) => of(name, None),
            Value::Open(value) => Self { open: true, ..Self::new(value) },
        }
    }

    fn read(self, bare_types: &[&str]) -> Result<Value, String> {
        let wants = |what: &str| {
            let found = self.value.as_ref().map_or("nothing".into(), |v| clip(&v.to_string(), 40));
            format!("the `value` of type {} must be {what}, and is {found}", self.kind)
        };
        let text = self.value.as_ref().and_then(Json::as_str);
        let value = match (self.kind.as_str(), &self.value) {
            ("Int", _) => {
                Value::Int(text.and_then(canonical_int).ok_or_else(|| wants("a decimal string"))?)
            }
            ("Str", _) => Value::Str(text.ok_or_else(|| wants("a string"))?.to_owned()),
            ("Identifier", _) => Value::Identifier(text.ok_or_else(|| wants("a string"))?.into()),
            ("Bool", Some(Json::Bool(truth))) => Value::Bool(*truth),
            ("Bool", _) => return Err(wants("true or false")),
            ("CellRef", _) => Value::CellRef(self.cell.ok_or("a CellRef has no `cell`")?),
            ("Decimal", json) => {
                let number = text.and_then(|text| text.parse().ok());
                let number = number.or_else(|| json.as_ref()?.as_f64());
                Value::Decimal(number.ok_or_else(|| wants("a number, or one in a string"))?)
            }
            ("List", Some(json)) => {
                let items = Vec::deserialize(json).map_err(|_| wants("an array of values"))?;
                Value::List(read_values(items, bare_types)?)
            }
            (name, _) if bare_types.contains(&name) => Value::Bare(name.to_owned().into()),
            (name, _) => return Err(format!("{} is no type of this language", quoted(name))),
        };
        Ok(if self.open { Value::Open(Box::new(value)) } else { value })
    }
}
