#!/usr/bin/env python3
"""Measure `somacheck fuzz`, and print a Markdown table.

With SOMA_PY set it also measures the harness's share of a run against that implementation.
It reads /proc, so it needs Linux.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


@dataclass(frozen=True)
class Usage:
    """What one run took, in seconds and MiB."""

    wall: float
    own: float
    children: float
    memory: float


def fuzz(somacheck: str, runs: int, *flags: str) -> Usage:
    """Run the fuzzer, keeping its own CPU time apart from that of the processes it starts."""
    with tempfile.TemporaryDirectory() as folder:
        command = [somacheck, "fuzz", "--seed=1", f"--runs={runs}", f"--findings={folder}", *flags]
        started = time.monotonic()
        process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        # Its entry in /proc stays until it is reaped.
        os.waitid(os.P_PID, process.pid, os.WEXITED | os.WNOWAIT)
        wall = time.monotonic() - started
        fields = Path(f"/proc/{process.pid}/stat").read_text().rsplit(")", 1)[1].split()
        _, status, usage = os.wait4(process.pid, 0)
    if os.waitstatus_to_exitcode(status) not in (0, 1):
        sys.exit(f"error: this could not run: {' '.join(command)}")
    seconds = [int(ticks) / os.sysconf("SC_CLK_TCK") for ticks in fields[11:15]]
    return Usage(wall, sum(seconds[:2]), sum(seconds[2:]), usage.ru_maxrss / 1024)


def main() -> None:
    """Print the figures."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--somacheck", default=str(ROOT / "target/release/somacheck"))
    parser.add_argument("--runs", type=int, default=50_000)
    options = parser.parse_args()
    print("| Edition | Jobs | Programs a CPU second | Programs a second | Peak memory |")
    print("|---|---|---|---|---|")
    for language in ("soma-1.0", "soma-1.1"):
        for jobs in (1, 2):
            used = fuzz(options.somacheck, options.runs, f"--lang={language}", f"--jobs={jobs}")
            rates = f"{options.runs / used.own:,.0f} | {options.runs / used.wall:,.0f}"
            print(f"| {language} | {jobs} | {rates} | {used.memory:.0f} MiB |", flush=True)
    if os.environ.get("SOMA_PY"):
        used = fuzz(options.somacheck, options.runs // 50, "--impl=soma-py", "--jobs=1")
        share = used.own / (used.own + used.children)
        print(f"\nThe harness's share against soma-py: {share:.1%} of the CPU time")


if __name__ == "__main__":
    main()
