"""Plant one-line faults in a scratch copy of the model, and measure what somacheck finds.

docs/fault-benchmark.md explains the method and the figures.
"""

import argparse
import json
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import tomllib
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
LANGUAGES = ["soma-1.0", "soma-1.1"]
CHECKS = ["witness", "fuzz", "adapter", "plain"]

# The number of no fault: the scratch model then behaves as the real one.
SOUND = 0

SWITCH = """
fn fault(number: usize) -> bool {
    static CHOSEN: std::sync::OnceLock<usize> = std::sync::OnceLock::new();
    number == *CHOSEN.get_or_init(|| std::env::var("FAULT").unwrap().parse().unwrap())
}
"""


@dataclass(frozen=True)
class Fault:
    """An edit to one expression of the model, and a program that shows its effect."""

    number: int
    language: str
    name: str
    file: str
    find: str
    replace: str
    program: str


@dataclass(frozen=True)
class Find:
    """What the fuzzer reported for one fault."""

    programs: int
    tokens: int
    findings: int


@dataclass(frozen=True)
class Measurement:
    """The checks that caught a fault."""

    fault: Fault
    caught: set[str]
    find: Find | None


def load_faults() -> list[Fault]:
    """Read the faults of every language, numbered from 1."""
    faults: list[Fault] = []
    for language in LANGUAGES:
        text = (HERE / f"{language}.toml").read_text(encoding="utf-8")
        for entry in tomllib.loads(text)["fault"]:
            faults.append(Fault(len(faults) + 1, language, **entry))
    return faults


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


def build(faults: list[Fault], scratch: Path) -> Path:
    """Build the adapter of a copy of the model that holds every fault."""
    shutil.copytree(ROOT / "model", scratch / "model", dirs_exist_ok=True)
    shutil.copy(ROOT / "Cargo.lock", scratch)
    manifest = (ROOT / "Cargo.toml").read_text(encoding="utf-8")
    shared = manifest[manifest.index("[workspace.package]") : manifest.index("[profile.")]
    workspace = '[workspace]\nresolver = "3"\nmembers = ["model"]\n\n'
    (scratch / "Cargo.toml").write_text(workspace + shared, encoding="utf-8")
    for file in {fault.file for fault in faults}:
        path = scratch / "model" / "src" / file
        here = [fault for fault in faults if fault.file == file]
        path.write_text(plant(path.read_text(encoding="utf-8"), here), encoding="utf-8")
    with (scratch / "model" / "src" / "lib.rs").open("a", encoding="utf-8") as lib:
        lib.write(SWITCH)
    target = scratch / "target"
    command = ["cargo", "build", "--quiet", "--release", "--example", "adapter"]
    environment = os.environ | {"RUSTFLAGS": "-Awarnings", "CARGO_TARGET_DIR": str(target)}
    if subprocess.run(command, cwd=scratch, env=environment, check=False).returncode != 0:
        sys.exit("the model does not compile with the faults in it")
    return target / "release" / "examples" / "adapter"


@dataclass(frozen=True)
class Bench:
    """Runs somacheck on the faulty model."""

    somacheck: Path
    adapter: Path
    checks: list[str]
    runs: int
    seed: int

    def run(self, fault: Fault, arguments: list[str], plain: bool = False) -> Any:
        """Run a subcommand on the model with one fault switched on, and return its JSON."""
        model = ["--adapter", "--", str(self.adapter)]
        if plain:
            model = ["--", str(self.adapter), "--plain", fault.language, "{}"]
        common = ["--lang", fault.language, "--format", "json"]
        done = subprocess.run(
            [self.somacheck, *arguments, *common, *model],
            env=os.environ | {"FAULT": str(fault.number)},
            capture_output=True,
            encoding="utf-8",
            check=False,
        )
        if "every selected case was skipped" in done.stderr:
            return {"summary": {"fail": 0}}
        if done.returncode not in (0, 1):
            sys.exit(f"somacheck {arguments[0]} could not run for {fault.name!r}:\n{done.stderr}")
        return json.loads(done.stdout)

    def fuzz(self, fault: Fault, folder: Path) -> Find | None:
        """Only a bug counts as a find, but findings of every kind count as noise."""
        options = ["--runs", str(self.runs), "--seed", str(self.seed), "--findings", str(folder)]
        findings = self.run(fault, ["fuzz", "--jobs", "1", *options])["findings"]
        bugs = [finding for finding in findings if finding["kind"] == "bug"]
        if not bugs:
            return None
        return Find(
            programs=min(bug["first"] for bug in bugs),
            tokens=statistics.median_high(bug["tokens"] for bug in bugs),
            findings=len(findings),
        )

    def witness(self, fault: Fault, folder: Path) -> bool:
        """Whether the fault's own program shows a bug, which proves that the text forbids it."""
        program = folder / "witness.soma"
        program.write_bytes(fault.program.encode())
        findings = self.run(fault, ["diff", str(program)])["findings"]
        return any(finding["kind"] == "bug" for finding in findings)

    def failures(self, fault: Fault) -> list[str]:
        """The required cases that fail through the adapter."""
        cases = self.run(fault, ["test", "--jobs", "1"])["cases"]
        return [case["id"] for case in cases if case["outcome"] == "fail"]

    def fails_plainly(self, fault: Fault, case: str) -> bool:
        """Whether a case also fails on the plain command, which shows less than the adapter."""
        return bool(self.run(fault, ["test", "--filter", case], plain=True)["summary"]["fail"])

    def measure(self, fault: Fault) -> Measurement:
        """Apply the chosen checks."""
        with tempfile.TemporaryDirectory() as name:
            find = self.fuzz(fault, Path(name)) if "fuzz" in self.checks else None
            failures = self.failures(fault) if {"adapter", "plain"} & set(self.checks) else []
            checks: dict[str, Callable[[], bool]] = {
                "witness": lambda: self.witness(fault, Path(name)),
                "fuzz": lambda: find is not None,
                "adapter": lambda: bool(failures),
                "plain": lambda: any(self.fails_plainly(fault, case) for case in failures),
            }
            caught = {check for check in self.checks if checks[check]()}
        print(f"{fault.language} {fault.name}: {sorted(caught)} {find or ''}", file=sys.stderr)
        return Measurement(fault, caught, find)


def report(language: str, checks: list[str], results: list[Measurement]) -> None:
    """Print one language's figures, and the faults that each check missed."""
    print(f"{language}: {len(results)} faults")
    for check in checks:
        missed = [result.fault.name for result in results if check not in result.caught]
        caught = len(results) - len(missed)
        print(f"  caught by {check}: {caught} ({caught / len(results):.0%})")
        for name in missed:
            print(f"    missed: {name}")
    finds = [result.find for result in results if result.find]
    for figure in ["programs", "tokens", "findings"] if finds else []:
        values = [getattr(find, figure) for find in finds]
        middle, mean = statistics.median(values), statistics.mean(values)
        print(f"  {figure} for a find: median {middle:g}, mean {mean:.1f}, most {max(values)}")


def parse_arguments() -> argparse.Namespace:
    """Read the command line."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--somacheck", type=Path, default=ROOT / "target/release/somacheck")
    parser.add_argument("--scratch", type=Path, default=ROOT / "target/faults")
    parser.add_argument("--lang", choices=LANGUAGES, action="append")
    parser.add_argument("--check", choices=CHECKS, action="append", help="default: all")
    parser.add_argument("--only", default="", metavar="TEXT", help="faults with this in the name")
    parser.add_argument("--runs", type=int, default=5000)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    return parser.parse_args()


def main() -> None:
    """Build once, check that the sound model raises no alarm, then try each fault."""
    options = parse_arguments()
    if not options.somacheck.is_file():
        sys.exit(f"{options.somacheck} does not exist: run `cargo build --release` first")
    faults = load_faults()
    languages = options.lang or LANGUAGES
    chosen = [f for f in faults if f.language in languages and options.only in f.name]
    if not chosen:
        sys.exit(f"no fault has {options.only!r} in its name")
    adapter = build(faults, options.scratch.resolve())
    checks = options.check or CHECKS
    bench = Bench(options.somacheck.resolve(), adapter, checks, options.runs, options.seed)
    for language in sorted({fault.language for fault in chosen}):
        if alarms := bench.measure(Fault(SOUND, language, "no fault", "", "", "", "1")).caught:
            sys.exit(f"{language}: the model fails {sorted(alarms)} with no fault in it")
        with ThreadPoolExecutor(options.jobs) as pool:
            results = pool.map(bench.measure, [f for f in chosen if f.language == language])
            report(language, checks, list(results))


if __name__ == "__main__":
    main()
