#!/usr/bin/env python3
"""Measure the harness as a whole process, and print a Markdown table.

It needs Linux and GNU time. The rows about the Python adapter need the checkout that SOMA_PY names.
"""

import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

RELEASE = Path(__file__).resolve().parent.parent / "target" / "release" / "somacheck"
Row = tuple[str, str]

# An adapter with three faults that waits 20 ms for each program, as if for a slow interpreter.
SLOW_ADAPTER = """
import subprocess, sys, time
sound = subprocess.Popen([sys.argv[1], "adapter"], stdin=subprocess.PIPE, bufsize=0)
for line in sys.stdin.buffer:
    time.sleep(0.02)
    for right, wrong in (b">*", b">+"), (b">over", b">dup"), (b">concat", b">swap >concat"):
        line = line.replace(right, wrong)
    sound.stdin.write(line)
"""


def seconds(command: list[str], runs: int) -> float:
    """The median wall time of a command that must succeed."""
    times = []
    for _ in range(runs):
        start = time.perf_counter()
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def peak_megabytes(command: list[str]) -> float:
    """The most memory that a command had at once."""
    timed = ["time", "--format=%M", *command]
    report = subprocess.run(timed, check=True, capture_output=True, text=True).stderr
    return int(report.splitlines()[-1]) / 1024


def own_share(command: list[str]) -> float:
    """The part of a command's CPU time that is not its children's."""
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    # Until it is reaped, the kernel still lists its own times apart from its children's.
    os.waitid(os.P_PID, process.pid, os.WEXITED | os.WNOWAIT)
    fields = Path(f"/proc/{process.pid}/stat").read_text().rsplit(")", 1)[1].split()
    if process.wait() not in (0, 1):
        raise subprocess.CalledProcessError(process.returncode, command)
    ticks = [int(field) for field in fields[11:15]]
    return sum(ticks[:2]) / sum(ticks)


def write_suite(path: Path, count: int) -> None:
    case = '[[case]]\nname = "{0}"\nprogram = "{0} !a.b a.b"\nal = [{0}]\nstore.a.b = {0}\n'
    path.write_text('language = "soma-1.0"\n' + "".join(map(case.format, range(count))))


def counted(what: str, command: list[str]) -> int:
    """How many programs or tokens a fuzzing run gets through."""
    output = subprocess.run(command, check=False, capture_output=True).stdout
    return int(json.loads(output)[what])


def rows(somacheck: str, scratch: Path, soak: int) -> Iterator[Row]:
    yield "`run -e 1`", f"{seconds([somacheck, 'run', '-e', '1'], 200) * 1000:.1f} ms"
    yield "`test`, every suite", f"{seconds([somacheck, 'test'], 10) * 1000:.0f} ms"

    times = []
    for count in (5_000, 50_000):
        write_suite(scratch / "cases.toml", count)
        times.append(seconds([somacheck, "test", str(scratch / "cases.toml")], 5))
    small, large = times
    yield "`test`, 50,000 cases", f"{large:.2f} s, {large / small:.1f} times 5,000 cases"

    fuzz = [somacheck, "fuzz", "--seed", "1", "--findings", str(scratch / "findings")]
    programs = 10_000
    for language in ("soma-1.0", "soma-1.1"):
        command = [*fuzz, "--lang", language, "--runs", str(programs), "--jobs"]
        one, two = (seconds([*command, jobs], 3) for jobs in ("1", "2"))
        tokens = counted("tokens", [*command, "2", "--format", "json"])
        program_rate, token_rate = round(programs / one, -2), round(tokens / one, -4)
        rate = f"{program_rate:,.0f} programs and {token_rate:,.0f} tokens"
        gain = f"{one / two:.2f} times that on two"
        yield f"`fuzz --lang {language}`", f"{rate} a second on one core, {gain}"

    slow = ["--format", "json", "--adapter", "--", sys.executable, "-c", SLOW_ADAPTER, somacheck]
    one_job, eight_jobs = (
        counted("programs", [*fuzz, "--lang", "soma-1.0", "--jobs", jobs, *slow])
        for jobs in ("1", "8")
    )
    gain = f"{one_job:,} programs with one job, {eight_jobs / one_job:.1f} times that with eight"
    yield "`fuzz` on an adapter with three faults and 20 ms a program", gain

    short, long = (peak_megabytes([*fuzz, "--time", f"{part}s"]) for part in (soak / 10, soak))
    yield f"`fuzz` for {soak / 10:.0f} s and for {soak} s", f"{short:.0f} MiB and {long:.0f} MiB"

    if "SOMA_PY" in os.environ:
        for name, command in ("test", [somacheck, "test"]), ("fuzz", [*fuzz, "--runs", "3000"]):
            share = own_share([*command, "--impl", "soma-py"])
            yield f"`{name} --impl soma-py`", f"{share:.1%} of the CPU time is the harness's"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--somacheck", default=str(RELEASE), help="the binary to measure")
    parser.add_argument("--soak", type=int, default=60, help="seconds of the longer fuzzing run")
    arguments = parser.parse_args()
    print("| Command | Measured |\n|---|---|")
    try:
        with tempfile.TemporaryDirectory() as scratch:
            for what, figure in rows(arguments.somacheck, Path(scratch), arguments.soak):
                print(f"| {what} | {figure} |", flush=True)
    except (subprocess.CalledProcessError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
