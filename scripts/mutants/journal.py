"""Saves each fate as it is found, so that a later run can go on from there."""

from __future__ import annotations

import json
from collections import Counter
from pathlib import Path
from typing import Any

from judge import CaseFile, Fate, case_files
from mutant import Mutant


class Journal:
    """A file with a line of JSON for each fate. A mutant's last line counts."""

    def __init__(self, path: Path, everything: list[Mutant], *, resume: bool) -> None:
        self._path = path
        self._ids: dict[Mutant, str] = {}
        seen: Counter[str] = Counter()
        # Two lines of one function may read alike, and then their mutants share a key.
        for mutant in everything:
            seen[mutant.key] += 1
            self._ids[mutant] = f"{mutant.key} #{seen[mutant.key]}"
        text = path.read_text(encoding="utf-8") if resume and path.is_file() else ""
        # A run that was killed may have left half a line.
        text = text[: text.rfind("\n") + 1]
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8")
        entries = map(json.loads, text.splitlines())
        self._entries: dict[str, dict[str, Any]] = {entry["mutant"]: entry for entry in entries}

    def fate(self, mutant: Mutant) -> Fate:
        """The latest fate of a mutant that has one."""
        return Fate(self._entries[self._ids[mutant]]["fate"])

    def untried(self, mutant: Mutant) -> list[CaseFile]:
        """All the files for a new mutant, and for a survivor those that have changed since."""
        entry = self._entries.get(self._ids[mutant], {"fate": Fate.SURVIVED, "passed": []})
        files = case_files(mutant.reference) if entry["fate"] == Fate.SURVIVED else []
        return [file for file in files if file.digest not in entry["passed"]]

    def record(self, mutant: Mutant, fate: Fate) -> None:
        """Saves a fate, and with a survivor's the files that it passed."""
        passed = case_files(mutant.reference) if fate == Fate.SURVIVED else []
        entry = {"mutant": self._ids[mutant], "fate": fate, "passed": [it.digest for it in passed]}
        self._entries[self._ids[mutant]] = entry
        with self._path.open("a", encoding="utf-8") as file:
            print(json.dumps(entry), file=file)
