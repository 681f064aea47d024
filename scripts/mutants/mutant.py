"""The mutants, as edits of the references' source."""

from __future__ import annotations

import json
import re
import subprocess
import tomllib
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from scope import Part, Span, observer_calls, part_of

ROOT = Path(__file__).resolve().parents[2]
PACKAGE = "somacheck-interpreter"
SIGNATURE = re.compile(r"^( *)(?:pub(?:\([^)]*\))? )?(const )?fn (\w+)[^{]*\{", re.MULTILINE)

Edit = tuple[str, str, Span, str, Span | None]
"""The name, file, span, replacement and body of a `Mutant`."""


@dataclass(frozen=True)
class Mutant:
    """One edit. Spans are offsets into the characters of the file."""

    number: int
    part: Part
    name: str
    file: str
    span: Span
    replacement: str
    body: Span | None
    """The enclosing function's braces, if a copy of them can stand beside the original."""

    @property
    def reference(self) -> str:
        """`soma` or `sof`."""
        return Path(self.file).parts[2]

    @property
    def function(self) -> str | None:
        """Where its `body` starts, as the build reports it when a run gets there."""
        return f"{self.file}@{self.body[0]}" if self.body else None

    @property
    def key(self) -> str:
        """A name that outlasts edits elsewhere in the file: the change, and its line's text."""
        text, start = source(self.file), self.span[0]
        line = text[text.rfind("\n", 0, start) + 1 : start] + "»" + text[start:].split("\n")[0]
        change = self.name.split(": ", 1)[1]
        return f"{Path(*Path(self.file).parts[2:]).as_posix()}: {change}: {line.strip()}"

    def applied(self, within: Span | None = None) -> str:
        """The mutated file, or the part of it that stands for `within`."""
        text = source(self.file)
        start, end = within or (0, len(text))
        return f"{text[start : self.span[0]]} {self.replacement} {text[self.span[1] : end]}"


@cache
def source(file: str) -> str:
    """The text of a file of the project, as it was when first read."""
    return (ROOT / file).read_text(encoding="utf-8")


def listed() -> list[Mutant]:
    """Every mutant in the scope that .cargo/mutants.toml and scope.py set. No number is 0."""
    command = ["cargo", "mutants", "--package", PACKAGE]
    entries = json.loads(subprocess.check_output([*command, "--list", "--json"], cwd=ROOT))
    files = subprocess.check_output([*command, "--list-files"], cwd=ROOT, text=True).splitlines()
    edits = [*map(_read, entries), *(edit for file in files for edit in _dropped_calls(file))]
    edits.sort(key=lambda edit: edit[1:3])
    # For the dropped calls, and for deleted fields, to which cargo-mutants 27 does not apply it.
    excluded = re.compile("|".join(tomllib.loads(source(".cargo/mutants.toml"))["exclude_re"]))
    return [
        Mutant(number, part, name, file, span, replacement, body)
        for number, (name, file, span, replacement, body) in enumerate(edits, 1)
        if not excluded.search(name) and (part := part_of(name, file, source(file), span))
    ]


def _dropped_calls(file: str) -> Iterator[Edit]:
    """cargo-mutants deletes no statement, and a lost report is the observer's likeliest fault."""
    text = source(file)
    for callee, (start, end) in observer_calls(text):
        *_, function = SIGNATURE.finditer(text, 0, start)
        closing = f"\n{function[1]}}}"
        body = (function.end() - 1, text.index(closing, start) + len(closing))
        line, column = text.count("\n", 0, start) + 1, start - text.rfind("\n", 0, start)
        name = f"{file}:{line}:{column}: replace call of {callee} with () in {function[3]}"
        yield name, file, (start, end), "()", body


def _read(entry: dict[str, Any]) -> Edit:
    file, function, body = entry["file"], entry["function"], None
    # A constant cannot ask which mutant is on, and `impl Trait` must be one type. The build has a
    # way round that only for iterators.
    if function and not re.search(r"\bimpl\b(?! Iterator)", function["return_type"]):
        start, end = _offsets(file, function["span"])
        signature = SIGNATURE.search(source(file), source(file).rfind("\n", 0, start) + 1, end)
        if signature and not signature[2]:
            body = (signature.end() - 1, end)
    name, replacement = entry["name"], entry["replacement"]
    if entry["genre"] == "FnValue":
        name = name.removesuffix(replacement)
        replacement = _as_result(replacement, function["return_type"])
        name += replacement
    return name, file, _offsets(file, entry["span"]), replacement, body


def _as_result(value: str, return_type: str) -> str:
    """cargo-mutants cannot tell that `Flow` is a `Result`, so its values would never compile."""
    return "Ok(())" if return_type == "-> Flow" else re.sub(r"^Flow::from\(", "Ok(", value)


def _offsets(file: str, span: dict[str, dict[str, int]]) -> Span:
    lines = source(file).split("\n")
    start, end = (
        sum(len(line) + 1 for line in lines[: place["line"] - 1]) + place["column"] - 1
        for place in (span["start"], span["end"])
    )
    return start, end
