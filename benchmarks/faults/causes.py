"""Plant several faults at once, and measure how well somacheck tells them apart.

docs/causes.md explains the method and the figures.
"""

import argparse
import json
import random
import statistics
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from planting import Fault, argument_parser, build, environment, languages, load

COMMANDS = ["test", "fuzz"]


@dataclass(frozen=True)
class Score:
    """How the causes of one run stand to the faults in it."""

    faults: int
    causes: int
    # The faults that the program of no cause shows.
    lost: int
    # The causes beyond the first whose programs show one fault.
    split: int


@dataclass(frozen=True)
class Bench:
    """Runs somacheck on the faulty build."""

    somacheck: Path
    adapter: list[str]
    language: str
    runs: int
    folder: Path

    def run(self, faults: list[Fault], arguments: list[str]) -> Any:
        """Run a subcommand with these faults switched on, and return its JSON."""
        common = ["--lang", self.language, "--format", "json", "--adapter", "--"]
        done = subprocess.run(
            [self.somacheck, *arguments, *common, *self.adapter],
            cwd=self.folder,
            env=environment(faults),
            capture_output=True,
            encoding="utf-8",
            check=False,
        )
        return json.loads(done.stdout) if done.stdout else {"findings": [], "causes": []}

    def causes(self, command: str, faults: list[Fault]) -> list[Any]:
        """What the command reports as wrong."""
        if command == "test":
            return list(self.run(faults, ["test"])["causes"])
        findings = self.run(faults, ["fuzz", "--seed", "1", "--runs", str(self.runs)])["findings"]
        return [finding for finding in findings if finding["kind"] != "spec-gap"]

    def shows(self, cause: Any, fault: Fault) -> bool:
        """Whether the cause's program goes wrong with this fault alone."""
        with tempfile.TemporaryDirectory() as name:
            files = {"program": cause["program"], "stdin": cause.get("stdin", "")}
            for file, text in (files | cause.get("files", {})).items():
                (Path(name) / file).parent.mkdir(parents=True, exist_ok=True)
                (Path(name) / file).write_bytes(text.encode())
            arguments = ["diff", f"{name}/program", "--stdin", f"{name}/stdin", "--time", "1ms"]
            return bool(self.run([fault], arguments)["findings"])

    def score(self, command: str, faults: list[Fault], verbose: bool) -> Score:
        """Run with all the faults, and give each cause to one of those that its program shows."""
        causes = self.causes(command, faults)
        shown = [[fault for fault in faults if self.shows(cause, fault)] for cause in causes]
        owned: Counter[Fault] = Counter()
        for owners in sorted(filter(None, shown), key=len):
            owned[min(owners, key=lambda fault: owned[fault])] += 1
        seen = {fault for owners in shown for fault in owners}
        lost = [fault for fault in faults if fault not in seen]
        if verbose:
            for cause, owners in zip(causes, shown, strict=True):
                numbers = [fault.number for fault in owners]
                print(f"  {numbers} {cause['program']!r} {cause['clauses']}", file=sys.stderr)
            print(f"  lost: {[(fault.number, fault.name) for fault in lost]}\n", file=sys.stderr)
        return Score(len(faults), len(causes), len(lost), owned.total() - len(+owned))


def draw(faults: list[Fault], size: int, chance: random.Random) -> Iterator[list[Fault]]:
    """Sets of faults without end, in which no edit masks another."""
    while True:
        chosen: list[Fault] = []
        for fault in chance.sample(faults, len(faults)):
            if len(chosen) < size and not any(fault.overlaps(other) for other in chosen):
                chosen.append(fault)
        yield chosen


def measure(bench: Bench, command: str, options: argparse.Namespace) -> None:
    """Print the figures for each fault alone, and for sets of those that are found alone."""
    counts = {f: len(bench.causes(command, [f])) for f in load(options.list, bench.language)}
    alone = {fault: count for fault, count in counts.items() if count}
    several = sum(count > 1 for count in alone.values())
    print(f"{bench.language} {command}: {len(alone)} of {len(counts)} faults are found alone")
    print(f"  {several} of those give several causes, and the most is {max(alone.values())}")
    sets = draw(list(alone), options.size, random.Random(options.seed))
    scores = [bench.score(command, next(sets), options.verbose) for _ in range(options.sets)]
    causes = [score.causes for score in scores]
    print(
        f"  {len(scores)} sets of {options.size}: median {statistics.median(causes):g} causes,"
        f" most {max(causes)}; of {sum(score.faults for score in scores)} faults,"
        f" {sum(score.lost for score in scores)} lost and {sum(s.split for s in scores)} split off;"
        f" {sum(s.causes <= s.faults + 2 and not s.lost for s in scores)} sets meet the goal",
        flush=True,
    )


def parse_arguments() -> argparse.Namespace:
    """Read the command line."""
    parser = argument_parser(__doc__)
    parser.add_argument("--command", choices=COMMANDS, action="append", help="default: both")
    parser.add_argument("--sets", type=int, default=10)
    parser.add_argument("--size", type=int, default=8, help="faults in a set")
    parser.add_argument("--runs", type=int, default=5000)
    parser.add_argument("--seed", type=int, default=1, help="for the choice of sets")
    parser.add_argument("--verbose", action="store_true", help="show each cause and lost fault")
    return parser.parse_args()


def main() -> None:
    """Build, and measure each command in each language."""
    options = parse_arguments()
    if not options.somacheck.is_file():
        sys.exit(f"{options.somacheck} does not exist: run `cargo build --release` first")
    for language in options.lang or languages(options.list):
        adapter = build(options.list, language, options.scratch.resolve())
        with tempfile.TemporaryDirectory() as name:
            bench = Bench(options.somacheck.resolve(), adapter, language, options.runs, Path(name))
            for command in options.command or COMMANDS:
                measure(bench, command, options)


if __name__ == "__main__":
    main()
