"""The last step: tests, fuzzes if asked, and reports. It exits as somacheck does."""

from __future__ import annotations

import itertools
import json
import tempfile
from pathlib import Path

import annotate
import inputs
import places
from runner import COULD_NOT_RUN, Ended, run, set_output, step, variable

VERDICTS = (0, 1)


def trouble(command: str, ended: Ended) -> annotate.Failure:
    """Why a command gave no verdict: somacheck's own error, if it printed one."""
    error = itertools.dropwhile(lambda line: not line.startswith("error:"), ended.last_lines)
    message = "\n".join(error) or f"It exited with {ended.status}; see the log."
    return annotate.Failure(f"somacheck {command} could not finish", message, [])


def main() -> int:
    given = inputs.read()
    binary = places.binary(given)
    # A new folder, since a job may use the action more than once.
    folder = Path(tempfile.mkdtemp(prefix="run-", dir=places.home()))
    results, site = folder / "results", folder / "site"
    results.mkdir()
    runs = [("test", given.test, annotate.of_test)]
    if given.fuzz:
        kept = [f"--corpus={places.corpus_folder(given)}", f"--findings={results / 'findings'}"]
        runs.append(("fuzz", [*kept, *given.fuzz], annotate.of_fuzz))

    status = 0
    files: list[Path] = []
    failures: list[annotate.Failure] = []
    for command, arguments, failures_in in runs:
        out = results / f"{command}.json"
        ended = run([binary, command, "--format=json", f"--out={out}", *arguments], given.folder)
        if out.exists():
            files.append(out)
            failures += failures_in(json.loads(out.read_bytes()))
            if command == "fuzz":
                set_output("fuzzed", "true")
        if ended.status not in VERDICTS or not out.exists():
            failures.insert(0, trouble(command, ended))
            status = ended.status or COULD_NOT_RUN
            break
        status = max(status, ended.status)

    if files:
        set_output("results", results)
        summary = f"--summary={variable('GITHUB_STEP_SUMMARY')}"
        ended = run([binary, "report", *files, f"--out={site}", summary], given.folder)
        if ended.status:
            failures.insert(0, trouble("report", ended))
            status = status or ended.status
        else:
            set_output("site", site)
    annotate.publish(failures, given.baseline)
    return status


if __name__ == "__main__":
    step(main)
