"""Runs the conformance cases on a mutant, with `somacheck test` as the judge."""

from __future__ import annotations

import json
import os
import resource
import signal
import subprocess
from collections import Counter
from enum import StrEnum
from itertools import chain
from pathlib import Path
from typing import Any

from build import SWITCH, Tree
from mutant import Mutant

SUITES = {"soma": ["soma-1.0", "soma-1.1"], "sof": ["sof"]}
ADDRESS_SPACE = 2 << 30
PANIC = 101
TIMEOUT_FACTOR = 5
"""A mutant has this many times the CPU time that the unmutated reference takes."""
SUSPECTS = 2
"""How many of the case files that caught the latest mutants are tried before the whole suite."""


class Fate(StrEnum):
    """What became of a mutant."""

    REQUIRED = "required"
    """A required case failed."""
    STRICT = "strict"
    """Only `--strict` failed: on a case that depends on a ruling, or on the kind of an error."""
    CRASHED = "crashed"
    TIMEOUT = "timeout"
    SURVIVED = "survived"
    UNVIABLE = "unviable"


class Judge:
    """Tests the mutants that the tree's binary holds."""

    def __init__(self, tree: Tree) -> None:
        self._tree = tree
        self._suspects: list[Path] = []
        self._seconds: dict[str, int] = {}

    def calibrate(self) -> None:
        """Checks that every suite passes with no mutant on, and times it."""
        for suite in chain(*SUITES.values()):
            before = _children_cpu()
            fate = self._test(0, Path("suites", suite))
            if fate != Fate.SURVIVED:
                raise SystemExit(f"suites/{suite} does not pass on the unmutated reference: {fate}")
            self._seconds[suite] = 1 + round(TIMEOUT_FACTOR * (_children_cpu() - before))

    def fate_of(self, mutant: Mutant) -> Fate:
        """Stops at the first failure. Neighbouring mutants tend to fail in the same file."""
        suites = [Path("suites", suite) for suite in SUITES[mutant.reference]]
        suspects = [file for file in self._suspects if file.parent in suites]
        if suspects and suspects[0].parent != suites[0]:
            suites.reverse()
        best = Fate.SURVIVED
        for path in suspects + suites:
            match self._test(mutant.number, path):
                case Fate.STRICT:
                    best = Fate.STRICT
                case fate if fate != Fate.SURVIVED:
                    return fate
        return best

    def _test(self, number: int, path: Path) -> Fate:
        seconds = self._seconds.get(path.parts[1], 600)

        def confine() -> None:
            resource.setrlimit(resource.RLIMIT_AS, (ADDRESS_SPACE, ADDRESS_SPACE))
            resource.setrlimit(resource.RLIMIT_CPU, (seconds, seconds + 1))
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))

        command = [str(self._tree.binary), "test", str(path), "--jobs=1", "--format=json"]
        run = subprocess.run(
            [*command, "--strict"],
            cwd=self._tree.path,
            env=os.environ | {SWITCH: str(number), "RUST_BACKTRACE": "0"},
            preexec_fn=confine,
            capture_output=True,
            check=False,
        )
        match run.returncode:
            case 0:
                return Fate.SURVIVED
            case 1:
                failed = [case for case in json.loads(run.stdout)["cases"] if _is_fault(case)]
                self._suspect(failed, path)
                return Fate.REQUIRED if failed else Fate.STRICT
            case status if status == -signal.SIGXCPU:
                return Fate.TIMEOUT
            case status if status in (PANIC, -signal.SIGABRT, -signal.SIGSEGV):
                return Fate.CRASHED
        raise SystemExit(f"mutant {number}: somacheck gave {run.returncode}: {run.stderr.decode()}")

    def _suspect(self, failed: list[dict[str, Any]], path: Path) -> None:
        if not failed:
            return
        if path.suffix != ".toml":
            [(file, _)] = Counter(case["id"].split("::")[0] for case in failed).most_common(1)
            path = Path("suites", f"{file}.toml")
        self._suspects = [path, *(file for file in self._suspects if file != path)][:SUSPECTS]


def _is_fault(case: dict[str, Any]) -> bool:
    """Whether the case would fail without `--strict` too."""
    parts = {mismatch["part"] for mismatch in case.get("mismatches", [])}
    return not case["rulings"] and bool(parts - {"error"})


def _children_cpu() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime
