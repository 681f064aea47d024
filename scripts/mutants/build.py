"""Builds `somacheck` with mutated references, in a copy of the workspace.

One build holds nearly all the mutants. Each function starts with a `match` that has one arm for
each of its mutants, and the arm is the function's whole body with that one edit.
"""

from __future__ import annotations

import json
import os
import subprocess
from collections import defaultdict
from pathlib import Path
from typing import Any

from mutant import ROOT, Mutant, source

SWITCH = "SOMACHECK_MUTANT"
"""The environment variable that holds the number of the mutant to switch on. With 0 none is on,
and each function that has mutants names itself on standard error when it first runs."""

LIBRARY = "interpreter/src/lib.rs"
SELECTOR = f"""
#[inline(never)]
fn mutant(reached: &std::sync::Once, function: &str) -> u32 {{
    static MUTANT: std::sync::LazyLock<u32> =
        std::sync::LazyLock::new(|| std::env::var("{SWITCH}").unwrap().parse().unwrap());
    if *MUTANT == 0 {{
        reached.call_once(|| eprintln!("{{function}}"));
    }}
    *MUTANT
}}
"""
PROLOGUE = """{{
static REACHED: std::sync::Once = std::sync::Once::new();
match crate::mutant(&REACHED, "{function}") {{
"""
# The harness and the generator take longer to optimise, in each build, than that saves.
SETTINGS = [
    "profile.dev.debug=false",
    "profile.dev.opt-level=1",
    "profile.dev.debug-assertions=false",
    "profile.dev.overflow-checks=true",
    "profile.dev.package.somacheck.opt-level=0",
    "profile.dev.package.somacheck-generator.opt-level=0",
]

Arms = dict[tuple[str, int], Mutant]
"""The mutant whose arm holds each line of each file."""


class Tree:
    """A copy of the workspace. Files that have not changed keep their times, and their builds."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.binary = path / "target" / "debug" / "somacheck"
        files = ["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard"]
        names = subprocess.check_output(files, cwd=ROOT, text=True).split("\0")
        self._files = {
            name: (ROOT / name).read_bytes() for name in names if (ROOT / name).is_file()
        }
        for name, content in self._files.items():
            self._write(name, content)
        for folder in set(self.path.iterdir()) - {self.path / "target"}:
            for file in [file for file in folder.rglob("*") if file.is_file()]:
                if file.relative_to(self.path).as_posix() not in self._files:
                    file.unlink()

    def build_all(self, mutants: list[Mutant]) -> set[Mutant]:
        """Builds `mutants` behind the switch, and returns those that the compiler refuses."""
        unviable: set[Mutant] = set()
        files = {mutant.file for mutant in mutants}
        self._write(LIBRARY, (source(LIBRARY) + SELECTOR).encode())
        while True:
            arms: Arms = {}
            for file in files:
                remaining = [m for m in mutants if m.file == file and m not in unviable]
                self._write(file, _with_switches(file, remaining, arms).encode())
            errors = self._build()
            if not errors:
                return unviable
            refused = {mutant for error in errors if (mutant := _culprit(error, arms))}
            if not refused:
                raise SystemExit(f"an error is no mutant's:\n{errors[0]['rendered']}")
            unviable |= refused

    def build_one(self, mutant: Mutant) -> bool:
        """Builds one mutant with no switch, and tells whether the compiler accepts it."""
        for name, content in (self._files | {mutant.file: mutant.applied().encode()}).items():
            self._write(name, content)
        return not self._build()

    def _write(self, file: str, content: bytes) -> None:
        path = self.path / file
        if not path.is_file() or path.read_bytes() != content:
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content)

    def _build(self) -> list[dict[str, Any]]:
        """The compiler's errors."""
        command = ["cargo", "build", "--bin", "somacheck", "--message-format=json"]
        command += [f"--config={setting}" for setting in SETTINGS]
        environment = os.environ | {"CARGO_TARGET_DIR": str(self.path / "target"), "RUSTFLAGS": ""}
        cargo = subprocess.run(
            command, cwd=self.path, env=environment, capture_output=True, text=True, check=False
        )
        messages = [json.loads(line).get("message") for line in cargo.stdout.splitlines()]
        errors = [message for message in messages if message and message["level"] == "error"]
        if cargo.returncode != 0 and not errors:
            raise SystemExit(f"cargo failed:\n{cargo.stderr}")
        return errors


def _with_switches(file: str, mutants: list[Mutant], arms: Arms) -> str:
    by_body: dict[tuple[int, int], list[Mutant]] = defaultdict(list)
    for mutant in mutants:
        if mutant.body:
            by_body[mutant.body].append(mutant)
    text, result, copied = source(file), "", 0
    for body in sorted(by_body):
        start, end = body
        # The copies of a body that gives `impl Iterator` must all give one type.
        is_iterator = "-> impl Iterator" in text[text.rfind("fn ", 0, start) : start]
        form = "Vec::from_iter({}).into_iter()" if is_iterator else "{}"
        result += text[copied:start] + PROLOGUE.format(function=by_body[body][0].function)
        copied = end
        for mutant in by_body[body]:
            arm = f"{mutant.number} => return {form.format(mutant.applied(body))},\n"
            first = result.count("\n") + 1
            arms.update({(file, first + line): mutant for line in range(arm.count("\n"))})
            result += arm
        result += f"_ => {{}}\n}}\n{form.format(text[start:end])}\n}}"
    # Forced inlining would multiply the copies.
    return (result + text[copied:]).replace("#[inline(always)]", "")


def _culprit(error: dict[str, Any], arms: Arms) -> Mutant | None:
    for span in sorted(error["spans"], key=lambda span: not span["is_primary"]):
        while span["expansion"]:
            span = span["expansion"]["span"]
        if mutant := arms.get((span["file_name"], span["line_start"])):
            return mutant
    return None
