"""Plant faults in a scratch build, one at a time, and measure what somacheck finds.

docs/fault-benchmark.md explains the method and the figures.
"""

import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from planting import Fault, argument_parser, build, environment, languages, load

CHECKS = ["witness", "fuzz", "adapter", "plain"]

NO_CAUSES = ["--reduce-time", "1ms"]

# The number of no fault: the scratch build then behaves as the real one.
SOUND = 0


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


@dataclass(frozen=True)
class Bench:
    """Runs somacheck on the faulty build."""

    somacheck: Path
    adapter: list[str]
    checks: list[str]
    runs: int
    seed: int

    def run(self, fault: Fault, arguments: list[str], plain: bool = False) -> Any:
        """Run a subcommand with one fault switched on, and return its JSON."""
        faulty = ["--adapter", "--", *self.adapter]
        if plain:
            run = ["run", "--lang"] if self.adapter[-1] == "adapter" else ["--plain"]
            faulty = ["--", self.adapter[0], *run, fault.language, "{}"]
        common = ["--lang", fault.language, "--format", "json"]
        done = subprocess.run(
            [self.somacheck, *arguments, *common, *faulty],
            env=environment([fault]),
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
        program = folder / "witness"
        for name, text in [(program.name, fault.program), *fault.files]:
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(text.encode())
        findings = self.run(fault, ["diff", str(program)])["findings"]
        return any(finding["kind"] == "bug" for finding in findings)

    def failures(self, fault: Fault) -> list[str]:
        """The required cases that fail through the adapter."""
        cases = self.run(fault, ["test", "--jobs", "1", *NO_CAUSES])["cases"]
        return [case["id"] for case in cases if case["outcome"] == "fail"]

    def fails_plainly(self, fault: Fault, case: str) -> bool:
        """Whether a case also fails on the plain command, which shows less than the adapter."""
        results = self.run(fault, ["test", "--filter", case, *NO_CAUSES], plain=True)
        return bool(results["summary"]["fail"])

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
    parser = argument_parser(__doc__)
    parser.add_argument("--check", choices=CHECKS, action="append", help="default: all")
    parser.add_argument("--only", default="", metavar="TEXT", help="faults with this in the name")
    parser.add_argument("--runs", type=int, default=5000)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    return parser.parse_args()


def main() -> None:
    """Build, check that the sound build raises no alarm, then try each fault."""
    options = parse_arguments()
    if not options.somacheck.is_file():
        sys.exit(f"{options.somacheck} does not exist: run `cargo build --release` first")
    wanted = options.lang or languages(options.list)
    faults = [fault for language in wanted for fault in load(options.list, language)]
    chosen = [fault for fault in faults if options.only in fault.name]
    if not chosen:
        sys.exit(f"no fault has {options.only!r} in its name")
    checks = options.check or CHECKS
    for language in sorted({fault.language for fault in chosen}):
        adapter = build(options.list, language, options.scratch.resolve())
        bench = Bench(options.somacheck.resolve(), adapter, checks, options.runs, options.seed)
        if alarms := bench.measure(Fault(SOUND, language, "no fault", "1")).caught:
            sys.exit(f"{language}: the build fails {sorted(alarms)} with no fault in it")
        with ThreadPoolExecutor(options.jobs) as pool:
            results = pool.map(bench.measure, [f for f in chosen if f.language == language])
            report(language, checks, list(results))


if __name__ == "__main__":
    main()
