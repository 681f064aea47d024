"""The lists of faults, and scratch builds in which the variable FAULTS switches any of them on."""

import argparse
import os
import shutil
import subprocess
import sys
import tomllib
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
LANGUAGES = ["soma-1.0", "soma-1.1", "sof"]

# The folder of each list.
LISTS = {
    "tuning": HERE,
    "held-out": HERE / "held-out",
    "deep": HERE / "deep",
    "deep-2": HERE / "deep-2",
    "deep-3": HERE / "deep-3",
    "deep-held-out": HERE / "deep" / "held-out",
}

# Where the model starts a run, at which a list's own state is reset.
START = "pub fn run(request: &Request) -> Outcome {"

SWITCH = """
fn fault(number: usize) -> bool {
    static CHOSEN: std::sync::OnceLock<Vec<usize>> = std::sync::OnceLock::new();
    let read = || std::env::var("FAULTS").unwrap().split(',').flat_map(str::parse).collect();
    CHOSEN.get_or_init(read).contains(&number)
}
"""


@dataclass(frozen=True)
class Edit:
    """What takes the place of one expression."""

    file: str
    find: str
    replace: str

    def overlaps(self, other: "Edit") -> bool:
        """Whether one would mask the other."""
        return self.file == other.file and (self.find in other.find or other.find in self.find)


@dataclass(frozen=True)
class Fault:
    """Some edits, and a program that shows their effect."""

    number: int
    language: str
    name: str
    program: str
    edits: tuple[Edit, ...] = ()
    files: tuple[tuple[str, str], ...] = ()

    def overlaps(self, other: "Fault") -> bool:
        """Whether an edit of one would mask an edit of the other."""
        return any(ours.overlaps(theirs) for ours in self.edits for theirs in other.edits)


def argument_parser(description: str | None) -> argparse.ArgumentParser:
    """A parser with the flags that choose the binary, the faults and the place to build them."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--somacheck", type=Path, default=ROOT / "target/release/somacheck")
    parser.add_argument("--scratch", type=Path, default=ROOT / "target/faults")
    parser.add_argument("--list", choices=LISTS, default="tuning")
    parser.add_argument("--lang", choices=LANGUAGES, action="append")
    return parser


def languages(which: str) -> list[str]:
    """The languages in which a list has faults."""
    return [language for language in LANGUAGES if (LISTS[which] / f"{language}.toml").exists()]


def read(which: str, language: str) -> dict[str, Any]:
    """The file of one list in one language."""
    return tomllib.loads((LISTS[which] / f"{language}.toml").read_text(encoding="utf-8"))


def load(which: str, language: str) -> list[Fault]:
    """Read one list's faults in one language, numbered from 1."""
    faults = []
    for number, entry in enumerate(read(which, language)["fault"], 1):
        edits = (Edit(e["file"], e["find"], e["replace"]) for e in entry.get("edit", [entry]))
        name, program, files = entry["name"], entry["program"], entry.get("files", {})
        faults.append(Fault(number, language, name, program, tuple(edits), tuple(files.items())))
    return faults


def environment(faults: Iterable[Fault]) -> dict[str, str]:
    """The environment in which a scratch build has these faults, and no other."""
    return os.environ | {"FAULTS": ",".join(str(fault.number) for fault in faults)}


def plant(source: str, file: str, faults: list[Fault]) -> str:
    """Put each edit of `file` behind a run-time switch, so that one build serves all faults."""
    insertions: list[tuple[int, int, str]] = []
    for fault, edit in ((f, edit) for f in faults for edit in f.edits if edit.file == file):
        if source.count(edit.find) != 1:
            sys.exit(f"{fault.name!r}: `find` must match {file} exactly once")
        start, length = source.index(edit.find), len(edit.find)
        switch = f"(if crate::fault({fault.number}) {{ {edit.replace} }} else {{ "
        # Where one expression holds another, the longer one opens first.
        insertions += [(start, -length, switch), (start + length, -len(source), " })")]
    for position, _, text in sorted(insertions, reverse=True):
        source = source[:position] + text + source[position:]
    return source


def build(which: str, language: str, scratch: Path) -> list[str]:
    """Build an adapter that holds the faults of one list, and return its command."""
    crate = read(which, language).get("crate", "model")
    is_modelled = crate == "model"
    copy = scratch / f"{which}-{language}"
    crates = [path.parent.name for path in ROOT.glob("*/Cargo.toml") if path.parent.name != "fuzz"]
    for name in crates:
        shutil.copytree(ROOT / name, copy / name, dirs_exist_ok=True)
    for name in ["Cargo.toml", "Cargo.lock"]:
        shutil.copy2(ROOT / name, copy)
    faults = load(which, language)
    sources = copy / crate / "src"
    for file in {edit.file for fault in faults for edit in fault.edits}:
        planted = plant((sources / file).read_text(encoding="utf-8"), file, faults)
        (sources / file).write_text(planted, encoding="utf-8")
    (sources / "lib.rs").write_text((sources / "lib.rs").read_text("utf-8") + SWITCH, "utf-8")
    if (support := LISTS[which] / f"{language}.rs").exists():
        shutil.copy(support, sources / "planted.rs")
        entry = sources / ("sof/mod.rs" if language == "sof" else "lib.rs")
        text = entry.read_text("utf-8").replace(START, f"{START} crate::planted::reset();")
        entry.write_text(text, "utf-8")
        with (sources / "lib.rs").open("a", encoding="utf-8") as lib:
            lib.write("mod planted;\n")

    what = ["-p", "somacheck-model", "--example", "adapter"] if is_modelled else ["-p", "somacheck"]
    target = scratch / "target"
    settings = {
        "RUSTFLAGS": "-Awarnings",
        "CARGO_TARGET_DIR": str(target),
        "CARGO_PROFILE_RELEASE_OPT_LEVEL": "1",
    }
    command = ["cargo", "build", "--quiet", "--release", *what]
    if subprocess.run(command, cwd=copy, env=os.environ | settings, check=False).returncode != 0:
        sys.exit(f"the {crate} does not compile with the faults in it")
    built = target / "release" / ("examples/adapter" if is_modelled else "somacheck")
    binary = str(shutil.copy(built, copy / "faulty"))
    return [binary] if is_modelled else [binary, "adapter"]
