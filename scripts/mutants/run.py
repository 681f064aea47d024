#!/usr/bin/env python3
"""Measures how many mutants of the references the conformance cases kill.

Exits with 1 if a mutant survives that survivors.toml does not explain, or if one that it lists is
gone or killed. docs/suite-strength.md has the method.
"""

from __future__ import annotations

import argparse
import re
import sys
import tomllib
from collections import Counter
from collections.abc import Iterator
from itertools import product
from pathlib import Path

from build import Tree
from journal import Journal
from judge import SUITES, Fate, Judge
from mutant import ROOT, Mutant, listed
from scope import Part

WORK = ROOT / "target" / "mutants"
SURVIVORS = Path(__file__).with_name("survivors.toml")


def shard(text: str) -> slice:
    """Every Nth mutant from the Kth, so that each shard is an even sample."""
    match = re.fullmatch(r"(\d+)/(\d+)", text)
    if not match or not 1 <= int(match[1]) <= int(match[2]):
        raise argparse.ArgumentTypeError("write K/N, with K from 1 to N")
    return slice(int(match[1]) - 1, None, int(match[2]))


def arguments() -> argparse.Namespace:
    """The command line."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--shard", type=shard, metavar="K/N", help="only part K of N")
    parser.add_argument("--only", metavar="TEXT", help="only the mutants with TEXT in their name")
    parser.add_argument(
        "--iterate", action="store_true", help="go on from the fates that earlier runs saved"
    )
    return parser.parse_args()


def measure(mutants: list[Mutant], journal: Journal) -> Iterator[tuple[Mutant, Fate]]:
    """Builds and tests each mutant."""
    tree = Tree(WORK / "tree")
    unviable = tree.build_all([mutant for mutant in mutants if mutant.body])
    for mutant in unviable:
        yield mutant, Fate.UNVIABLE
    judge = Judge(tree, {mutant.reference for mutant in mutants})
    for mutant in sorted(
        mutants, key=lambda mutant: (not mutant.body, mutant.part == Part.OBSERVER)
    ):
        if mutant in unviable:
            continue
        is_built = mutant.body or tree.build_one(mutant)
        yield mutant, judge.fate_of(mutant, journal.untried(mutant)) if is_built else Fate.UNVIABLE


def print_scores(fates: dict[Mutant, Fate]) -> None:
    """Prints the share of viable mutants killed, for each part of each reference."""
    for part, reference in product(Part, SUITES):
        tally = Counter(fates[m] for m in fates if (m.part, m.reference) == (part, reference))
        if viable := tally.total() - tally[Fate.UNVIABLE]:
            killed = viable - tally[Fate.SURVIVED]
            details = ", ".join(f"{fate} {tally[fate]}" for fate in Fate if tally[fate])
            print(f"{reference} {part}: {killed} of {viable}, {killed / viable:.1%} ({details})")


def disagreements(everything: list[Mutant], fates: dict[Mutant, Fate]) -> list[str]:
    """Where survivors.toml and this run differ."""
    groups = tomllib.loads(SURVIVORS.read_text(encoding="utf-8"))["survivors"]
    explained = {key for group in groups for key in group["mutants"]}
    alive = {mutant.key for mutant, fate in fates.items() if fate == Fate.SURVIVED}
    untested = {mutant.key for mutant in everything if mutant not in fates}
    return [f"survives with no reason: {key}" for key in sorted(alive - explained)] + [
        f"is listed, and does not survive: {key}" for key in sorted(explained - alive - untested)
    ]


def main() -> int:
    """Runs the measurement, and returns the exit status."""
    options = arguments()
    everything = listed()
    chosen = [m for m in everything[options.shard or slice(None)] if (options.only or "") in m.name]
    if not chosen:
        sys.exit("no mutant was selected")

    journal = Journal(WORK / "fates.jsonl", everything, resume=options.iterate)
    if pending := [mutant for mutant in chosen if journal.untried(mutant)]:
        for done, (mutant, fate) in enumerate(measure(pending, journal), 1):
            print(f"[{done}/{len(pending)}] {fate}: {mutant.name}", file=sys.stderr)
            journal.record(mutant, fate)

    fates = {mutant: journal.fate(mutant) for mutant in chosen}
    print_scores(fates)
    problems = disagreements(everything, fates)
    for problem in problems:
        print(problem)
    return 1 if problems else 0


if __name__ == "__main__":
    sys.exit(main())
