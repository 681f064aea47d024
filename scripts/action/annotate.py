"""An annotation for each thing in a run's JSON that fails it."""

from __future__ import annotations

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import runner

# A runner keeps ten errors of a step, and the last one is its own, about the exit status.
MOST = 9
# It also cuts a message at 4,096 characters. These leave room for every part of one.
LONGEST_VALUE = 300
MOST_CASES = 3

Json = dict[str, Any]


class Failure(NamedTuple):
    title: str
    message: str
    # The case ids or programs under which a baseline may list it.
    entries: list[str]


def _short(text: str) -> str:
    shown = "".join(it if it.isprintable() else repr(it)[1:-1] for it in text[:LONGEST_VALUE])
    is_cut = max(len(text), len(shown)) > LONGEST_VALUE
    return shown[:LONGEST_VALUE] + ("…" if is_cut else "")


def _describe(result: Json, cases: list[str]) -> str:
    rows = [("reason", result.get("reason")), ("program", result.get("program"))]
    for mismatch in result.get("mismatches", [])[:2]:
        for side in ("expected", "actual"):
            rows.append((f"{side} {mismatch['part']}", mismatch[side] or "nothing"))
    rows += [("case", case) for case in cases[:MOST_CASES]]
    lines = [f"{name}: {_short(value)}" for name, value in rows if value]
    if len(cases) > MOST_CASES:
        lines.append(f"and {len(cases) - MOST_CASES} more cases")
    return "\n".join(lines)


def _title(what: str, result: Json) -> str:
    topics = result.get("clauses") or result.get("rulings") or []
    return _short(" ".join([what, "in", result["language"], *topics[:1]]))


def of_test(results: Json) -> Iterator[Failure]:
    failed = {case["id"]: case for case in results["cases"] if case["outcome"] == "fail"}
    for cause in results["causes"]:
        # A cause may have known cases too.
        cases = [case for case in cause["cases"] if case in failed]
        if cases:
            what = "Mended" if cause.get("mended") else "New failure"
            yield Failure(_title(what, cause), _describe(cause, cases), cases)


def of_fuzz(results: Json) -> Iterator[Failure]:
    for finding in results["findings"]:
        if not finding["allowed"]:
            title = _title(f"New {finding['kind']} from fuzzing", finding)
            yield Failure(title, _describe(finding, []), [finding["program"]])
    for program in results.get("fixed", []):
        reason = "it no longer shows a difference: run `fuzz` with --update-baseline"
        message = _describe({"reason": reason, "program": program}, [])
        yield Failure("Mended finding", message, [program])
    for case in results.get("lost", []):
        yield Failure(_title("New failure", case), _describe(case, [case["id"]]), [])


def _place(failure: Failure, baseline: Path | None) -> dict[str, str]:
    """The line of the baseline that lists it, if one does and is in the repository."""
    workspace = Path(runner.variable("GITHUB_WORKSPACE")).resolve()
    if not (baseline and baseline.is_file() and baseline.resolve().is_relative_to(workspace)):
        return {}
    quoted = [json.dumps(entry, ensure_ascii=False) for entry in failure.entries]
    for number, line in enumerate(baseline.read_text(encoding="utf-8").split("\n"), start=1):
        if any(entry in line for entry in quoted):
            return {"file": str(baseline.resolve().relative_to(workspace)), "line": str(number)}
    return {}


def publish(failures: list[Failure], baseline: Path | None) -> None:
    # There is room for few, so what broke goes before what was mended.
    failures = sorted(failures, key=lambda failure: failure.title.startswith("Mended"))
    shown = failures if len(failures) <= MOST else failures[: MOST - 1]
    for failure in shown:
        runner.error(failure.message, title=failure.title, **_place(failure, baseline))
    if len(shown) < len(failures):
        runner.error("See the job summary.", title=f"{len(failures) - len(shown)} more failures")
