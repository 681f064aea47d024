"""The inputs of action.yml, checked."""

from __future__ import annotations

import json
import re
import shlex
from dataclasses import dataclass
from pathlib import Path

from runner import Refusal, variable

# What the action passes itself, and what to use instead.
RESERVED = {
    "--": "use the input `command`",
    "--impl": "use the input `impl`",
    "--baseline": "use the input `baseline`",
    "--time": "use the input `fuzz`",
    "--format": "the output `results` has the JSON",
    "--out": "the output `results` has the JSON",
    "--findings": "the output `results` has the findings",
    "--corpus": "the action keeps the corpus in the cache",
}


@dataclass(frozen=True)
class Inputs:
    folder: Path
    binary: Path | None
    baseline: Path | None
    # The arguments of each command, which end with the implementation.
    test: list[str]
    fuzz: list[str] | None
    # What tells one corpus from another. Most flags do not, since a seed or a version may be
    # new each night.
    subject: list[str]


def _words(given: dict[str, str], name: str) -> list[str]:
    try:
        return shlex.split(given[name])
    except ValueError as problem:
        raise Refusal(f"`{name}` cannot be split into words: {str(problem).lower()}") from problem


def _flags(given: dict[str, str], name: str) -> list[str]:
    words = _words(given, name)
    for flag in (word.partition("=")[0] for word in words):
        if flag in RESERVED:
            raise Refusal(f"`{name}` may not have {flag}: {RESERVED[flag]}")
    return words


def _implementation(given: dict[str, str]) -> list[str]:
    if given["install-only"] not in ("true", "false"):
        raise Refusal(f"`install-only` must be true or false, not {given['install-only']!r}")
    if given["install-only"] == "true":
        for name in ("command", "impl", "baseline", "fuzz", "args", "test-args", "fuzz-args"):
            if given[name]:
                raise Refusal(f"`install-only` runs nothing, so it cannot take `{name}`")
        return []
    # With neither, somacheck would test its own references, and pass.
    if bool(given["command"]) == bool(given["impl"]):
        raise Refusal("give one of the inputs `command` and `impl`, as in `command: ./my-soma {}`")
    return [f"--impl={given['impl']}"] if given["impl"] else ["--", *_words(given, "command")]


def read() -> Inputs:
    raw = json.loads(variable("SOMACHECK_INPUTS"))
    given = {name.lower(): (value or "").strip() for name, value in raw.items()}
    folder = Path(variable("GITHUB_WORKSPACE"), given["working-directory"])
    if not folder.is_dir():
        raise Refusal(f"`working-directory`: {given['working-directory']} is not a folder")
    implementation = _implementation(given)
    both = _flags(given, "args")
    baseline = [f"--baseline={given['baseline']}"] if given["baseline"] else []
    fuzz = [*both, *_flags(given, "fuzz-args")]
    part = re.findall(r"--(?:lang|shard)[ =](\S+)", " ".join(fuzz))
    time = f"--time={given['fuzz']}"
    return Inputs(
        folder=folder,
        binary=folder / given["binary"] if given["binary"] else None,
        baseline=folder / given["baseline"] if given["baseline"] else None,
        test=[*baseline, *both, *_flags(given, "test-args"), *implementation],
        fuzz=[time, *baseline, *fuzz, *implementation] if given["fuzz"] else None,
        subject=[given["working-directory"], *part, *implementation],
    )
