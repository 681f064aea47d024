"""The lists of faults, and scratch builds in which the variable FAULTS switches any of them on."""

import os
import shutil
import subprocess
import sys
import tomllib
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
LANGUAGES = ["soma-1.0", "soma-1.1", "sof"]

# The folder of each list.
LISTS = {"tuning": HERE, "held-out": HERE / "held-out"}

SWITCH = """
fn fault(number: usize) -> bool {
    static CHOSEN: std::sync::OnceLock<Vec<usize>> = std::sync::OnceLock::new();
    let read = || std::env::var("FAULTS").unwrap().split(',').flat_map(str::parse).collect();
    CHOSEN.get_or_init(read).contains(&number)
}
"""


@dataclass(frozen=True)
class Fault:
    """An edit to one expression, and a program that shows its effect."""

    number: int
    language: str
    name: str
    file: str
    find: str
    replace: str
    program: str

    def overlaps(self, other: "Fault") -> bool:
        """Whether one edit would mask the other."""
        return self.file == other.file and (self.find in other.find or other.find in self.find)


def load(which: str, language: str) -> list[Fault]:
    """Read one list's faults in one language, numbered from 1."""
    text = (LISTS[which] / f"{language}.toml").read_text(encoding="utf-8")
    entries = tomllib.loads(text)["fault"]
    return [Fault(number, language, **entry) for number, entry in enumerate(entries, 1)]


def environment(faults: Iterable[Fault]) -> dict[str, str]:
    """The environment in which a scratch build has these faults, and no other."""
    return os.environ | {"FAULTS": ",".join(str(fault.number) for fault in faults)}


def plant(source: str, faults: list[Fault]) -> str:
    """Put each fault's edit behind a run-time switch, so that one build serves them all."""
    insertions: list[tuple[int, int, str]] = []
    for fault in faults:
        if source.count(fault.find) != 1:
            sys.exit(f"{fault.name!r}: `find` must match {fault.file} exactly once")
        start, length = source.index(fault.find), len(fault.find)
        switch = f"(if crate::fault({fault.number}) {{ {fault.replace} }} else {{ "
        # Where one expression holds another, the longer one opens first.
        insertions += [(start, -length, switch), (start + length, -len(source), " })")]
    for position, _, text in sorted(insertions, reverse=True):
        source = source[:position] + text + source[position:]
    return source


def build(which: str, language: str, scratch: Path) -> list[str]:
    """Build an adapter that holds the faults of one list, and return its command.

    Those of SOMA are in the model. SOF has none, so its faults are in the reference.
    """
    is_modelled = language != "sof"
    crate = "model" if is_modelled else "interpreter"
    copy = scratch / f"{which}-{language}"
    crates = [path.parent.name for path in ROOT.glob("*/Cargo.toml") if path.parent.name != "fuzz"]
    for name in crates:
        shutil.copytree(ROOT / name, copy / name, dirs_exist_ok=True)
    for name in ["Cargo.toml", "Cargo.lock"]:
        shutil.copy2(ROOT / name, copy)
    faults = load(which, language)
    for file in {fault.file for fault in faults}:
        path = copy / crate / "src" / file
        here = [fault for fault in faults if fault.file == file]
        path.write_text(plant(path.read_text(encoding="utf-8"), here), encoding="utf-8")
    with (copy / crate / "src" / "lib.rs").open("a", encoding="utf-8") as lib:
        lib.write(SWITCH)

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
