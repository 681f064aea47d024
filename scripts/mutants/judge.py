"""Runs the conformance cases on a mutant, with `somacheck test` and `coverage` as the judges."""

from __future__ import annotations

import hashlib
import json
import os
import re
import resource
import signal
import subprocess
from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum
from functools import cache
from pathlib import Path
from typing import Any

from build import SWITCH, Tree
from mutant import ROOT, Mutant
from scope import Part

SUITES = {"soma": ["soma-1.0", "soma-1.1"], "sof": ["sof"]}
CATALOG = ("clauses.toml", "rulings.toml")
TEST = ["test", "--jobs=1", "--fail-fast", "--reduce-time=1ms"]
MISSTATED = re.compile(
    r"(.*): it (?:touches, and does not declare|declares, and does not touch), the ruling `"
)
"""Other problems are about clauses and features, or come from running only a part of a suite."""
ADDRESS_SPACE = 2 << 30
PANIC = 101
SPARE_SECONDS = 10
"""A fair mutant may spin until the step limit in some case, which takes a few seconds."""
TIMEOUT_FACTOR = 5
"""A mutant has this many times the CPU time of the unmutated reference, and `SPARE_SECONDS`."""
CALIBRATION_SECONDS = 600
SUSPECTS = 2
"""How many of the case files that caught the latest mutants are tried alone, before the rest."""


class Fate(StrEnum):
    """What became of a mutant."""

    REQUIRED = "required"
    """A case failed without `--strict`."""
    STRICT = "strict"
    """Only `--strict` failed: on a case that depends on a ruling, or on the kind of an error."""
    COVERAGE = "coverage"
    """A case touched a ruling that it does not declare, or missed one that it does."""
    CRASHED = "crashed"
    TIMEOUT = "timeout"
    SURVIVED = "survived"
    UNVIABLE = "unviable"


@dataclass(frozen=True)
class CaseFile:
    """A file of a suite."""

    suite: str
    stem: str
    digest: str

    @property
    def path(self) -> str:
        """From the root of the workspace."""
        return f"suites/{self.suite}/{self.stem}.toml"


@cache
def case_files(reference: str) -> list[CaseFile]:
    """The files of a reference's suites, as they were when first read."""
    return [
        CaseFile(suite, path.stem, hashlib.sha256(path.read_bytes()).hexdigest()[:12])
        for suite in SUITES[reference]
        for path in sorted(Path(ROOT, "suites", suite).glob("*.toml"))
        if path.name not in CATALOG
    ]


class StoppedError(Exception):
    """A run ended before it could report."""

    def __init__(self, fate: Fate) -> None:
        self.fate = fate


class Judge:
    """Tests the mutants that the tree's binary holds."""

    def __init__(self, tree: Tree, references: set[str]) -> None:
        """Checks that the suites pass with no mutant on, times them, and sees what they reach."""
        self._tree = tree
        self._suspects: list[CaseFile] = []
        self._reached: dict[CaseFile, set[str]] = {}
        self._seconds: dict[CaseFile | str, float] = {}
        for reference in sorted(references):
            files = case_files(reference)
            for file in files:
                self._seconds[file], self._reached[file] = self._calibrate(
                    [*TEST, "--strict"], [file]
                )
            for suite in SUITES[reference]:
                whole = [file for file in files if file.suite == suite]
                self._seconds[suite], _ = self._calibrate([*TEST, "--strict"], whole)
                self._calibrate(["coverage"], whole)

    def fate_of(self, mutant: Mutant, files: list[CaseFile]) -> Fate:
        """A file that never runs the mutated function cannot tell, and is left out."""
        files = [it for it in files if not mutant.function or mutant.function in self._reached[it]]
        batches = list(self._batches(files))
        try:
            if mutant.part == Part.OBSERVER and any(self._misstates(mutant, it) for it in batches):
                return Fate.COVERAGE
            return self._test(mutant, batches)
        except StoppedError as stop:
            return stop.fate

    def _batches(self, files: list[CaseFile]) -> Iterator[list[CaseFile]]:
        """Neighbouring mutants tend to fail in the same file, and generated cases are slow."""
        suspects = [file for file in self._suspects if file in files][:SUSPECTS]
        yield from ([file] for file in suspects)
        rest: dict[tuple[bool, str], list[CaseFile]] = {}
        for file in sorted(set(files) - set(suspects), key=self._seconds.__getitem__):
            rest.setdefault((file.stem.startswith("generated-"), file.suite), []).append(file)
        yield from (rest[kind] for kind in sorted(rest))

    def _test(self, mutant: Mutant, batches: list[list[CaseFile]]) -> Fate:
        """After a failure that may need `--strict`, it looks on for one that does not."""
        fate = Fate.SURVIVED
        for batch in batches:
            if fate == Fate.SURVIVED:
                failure = self._failure(mutant, batch, "--strict")
                if not failure:
                    continue
                if _is_surely_required(failure):
                    return Fate.REQUIRED
                fate = Fate.STRICT
            if self._failure(mutant, batch):
                return Fate.REQUIRED
        return fate

    def _failure(self, mutant: Mutant, batch: list[CaseFile], *flags: str) -> dict[str, Any] | None:
        run = self._run_mutant(mutant, [*TEST, *flags], batch)
        if run.returncode == 0:
            return None
        cases: list[dict[str, Any]] = json.loads(run.stdout)["cases"]
        failure = next((case for case in cases if case["outcome"] == "fail"), None)
        if not failure:
            raise SystemExit(f"{mutant.name}: the run failed, and no case did")
        self._suspect(failure["id"], batch)
        return failure

    def _misstates(self, mutant: Mutant, batch: list[CaseFile]) -> bool:
        [report] = json.loads(self._run_mutant(mutant, ["coverage"], batch).stdout)
        problem = next(filter(None, map(MISSTATED.match, report["problems"])), None)
        if problem:
            self._suspect(problem[1], batch)
        return problem is not None

    def _suspect(self, case_id: str, batch: list[CaseFile]) -> None:
        caught = [file for file in batch if case_id.startswith(f"{file.stem}::")]
        self._suspects = caught + [file for file in self._suspects if file not in caught]

    def _calibrate(self, command: list[str], batch: list[CaseFile]) -> tuple[float, set[str]]:
        """The CPU time of the unmutated reference, and the functions that it runs."""
        before = _children_cpu()
        run = self._run(0, command, batch, CALIBRATION_SECONDS)
        if run.returncode != 0:
            paths = " ".join(file.path for file in batch)
            raise SystemExit(f"with no mutant on, this fails: {' '.join(command)} {paths}")
        return _children_cpu() - before, set(run.stderr.decode().splitlines())

    def _run_mutant(
        self, mutant: Mutant, command: list[str], batch: list[CaseFile]
    ) -> subprocess.CompletedProcess[bytes]:
        usual = min(sum(self._seconds[file] for file in batch), self._seconds[batch[0].suite])
        run = self._run(mutant.number, command, batch, SPARE_SECONDS + TIMEOUT_FACTOR * usual)
        if run.returncode == -signal.SIGPROF:
            raise StoppedError(Fate.TIMEOUT)
        if run.returncode in (PANIC, -signal.SIGABRT, -signal.SIGSEGV):
            raise StoppedError(Fate.CRASHED)
        if run.returncode not in (0, 1):
            error = run.stderr.decode()
            raise SystemExit(f"{mutant.name}: somacheck gave {run.returncode}: {error}")
        return run

    def _run(
        self, number: int, command: list[str], batch: list[CaseFile], seconds: float
    ) -> subprocess.CompletedProcess[bytes]:
        def confine() -> None:
            resource.setrlimit(resource.RLIMIT_AS, (ADDRESS_SPACE, ADDRESS_SPACE))
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            # It counts CPU time, and outlasts `exec`.
            signal.setitimer(signal.ITIMER_PROF, seconds)

        return subprocess.run(
            [self._tree.binary, *command, "--format=json", *(file.path for file in batch)],
            cwd=self._tree.path,
            env=os.environ | {SWITCH: str(number), "RUST_BACKTRACE": "0"},
            preexec_fn=confine,
            capture_output=True,
            check=False,
        )


def _is_surely_required(case: dict[str, Any]) -> bool:
    """Whether a failed case shows that it would fail without `--strict` too."""
    parts = {mismatch["part"] for mismatch in case.get("mismatches", [])}
    return not case["rulings"] and bool(parts - {"error"})


def _children_cpu() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime
