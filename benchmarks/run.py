#!/usr/bin/env python3
"""Measure the references as whole processes, and print Markdown tables.

speed    each benchmark program on both editions, and on the checkout that SOMA_PY names
sof      each SOF program on the reference, and on the build that SOF_RS and SOF_LIB name
growth   a large input against a tenth of it, and the memory of loops that drop garbage
runaway  programs that grow for ever, under a cap of 4 GiB on the address space

It needs GNU time, and exits 1 if a program prints the wrong thing or ends in the wrong way.
"""

import argparse
import os
import resource
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

HERE = Path(__file__).resolve().parent
ADDRESS_SPACE = 4 << 30
CPU_SECONDS = 120
MILLION = 1_000_000
LIMIT_STATUS = 3


class MeasurementError(Exception):
    """A run whose figures would mean nothing."""


@dataclass(frozen=True)
class Measurement:
    """One finished process."""

    status: int
    stdout: str
    stderr: str
    seconds: float
    megabytes: float


def cap_resources() -> None:
    """Bound the child process."""
    resource.setrlimit(resource.RLIMIT_AS, (ADDRESS_SPACE, ADDRESS_SPACE))
    resource.setrlimit(resource.RLIMIT_CPU, (CPU_SECONDS, CPU_SECONDS))


def children_seconds() -> float:
    """The CPU time of all finished child processes."""
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def measure(command: Sequence[str], program: Path, cwd: Path | None = None) -> Measurement:
    """Run a command with the program on its stdin. The time is CPU time, user and system."""
    with (
        program.open("rb") as stdin,
        tempfile.TemporaryFile("w+", errors="replace") as stdout,
        tempfile.TemporaryFile("w+", errors="replace") as stderr,
        tempfile.NamedTemporaryFile("r") as report,
    ):
        # A child of this script would count the script's own memory in its peak.
        timed = ["time", "--quiet", "--format=%M", f"--output={report.name}", *command]
        before = children_seconds()
        process = subprocess.run(
            timed,
            stdin=stdin,
            stdout=stdout,
            stderr=stderr,
            cwd=cwd,
            preexec_fn=cap_resources,
            check=False,
        )
        seconds = children_seconds() - before
        stdout.seek(0)
        stderr.seek(0)
        megabytes = int(report.read()) / 1024
        return Measurement(
            process.returncode, stdout.read(1000), stderr.read(1000), seconds, megabytes
        )


def fastest(
    runs: int, command: Sequence[str], program: Path, cwd: Path | None = None
) -> Measurement:
    """The fastest of several runs, each of which must halt normally."""
    results = [measure(command, program, cwd) for _ in range(runs)]
    for result in results:
        if result.status != 0:
            raise MeasurementError(f"{program.name} exits {result.status}: {result.stderr}")
    return min(results, key=lambda result: result.seconds)


def reference(somacheck: str, language: str) -> list[str]:
    """The command that runs a program from stdin."""
    return [somacheck, "run", "--lang", language]


def speed(somacheck: str, _scratch: Path) -> Iterator[list[str]]:
    """The same work on both editions and on the Python implementation."""
    checkout = os.environ.get("SOMA_PY")
    if not checkout:
        raise MeasurementError("set SOMA_PY to a checkout of SonicField/soma")
    yield ["Program", "SonicField/soma", "Reference, 1.1", "Ratio", "Reference, 1.0"]
    for program in sorted((HERE / "soma" / "1.1").glob("*.soma")):
        python = fastest(2, [sys.executable, "-m", "soma"], program, Path(checkout))
        new = fastest(10, reference(somacheck, "soma-1.1"), program)
        old = fastest(10, reference(somacheck, "soma-1.0"), HERE / "soma" / "1.0" / program.name)
        if not python.stdout == new.stdout == old.stdout:
            raise MeasurementError(f"the implementations disagree on {program.name}")
        yield [
            program.stem,
            f"{python.seconds:.1f} s",
            f"{new.seconds * 1000:.0f} ms",
            f"{python.seconds / new.seconds:.0f}",
            f"{old.seconds * 1000:.0f} ms",
        ]


def sof(somacheck: str, _scratch: Path) -> Iterator[list[str]]:
    """The same programs on the SOF reference and on sof-rs."""
    binary, library = os.environ.get("SOF_RS"), os.environ.get("SOF_LIB")
    if not binary or not library:
        raise MeasurementError("set SOF_RS to a release build of sof-rs, and SOF_LIB to its lib")
    yield ["Program", "sof-rs", "Reference", "Ratio"]
    for program in sorted((HERE / "sof").glob("*.sof")):
        theirs = fastest(2, [binary, "-l", library, "-D", "log=off", str(program)], program)
        ours = fastest(2, reference(somacheck, "sof"), program)
        if theirs.stdout != ours.stdout:
            raise MeasurementError(f"the implementations disagree on {program.name}")
        ratio = theirs.seconds / ours.seconds
        yield [program.stem, f"{theirs.seconds:.1f} s", f"{ours.seconds:.2f} s", f"{ratio:.1f}"]


# Each writes a SOMA 1.1 program of a given size, which prints that size.
SCALED: dict[str, Callable[[int], str]] = {
    "tokens": lambda n: "0" + " 2 >+" * (n // 2) + " >print",
    "linked Cells": lambda n: (
        f"Nil {n // 2} {{ !_.next _. }} >times 0 !n\n"
        "{ >dup >isNil { } { !_.node. n 2 >+ !n _.node.next walk } >ifelse } !walk\n"
        "walk >chain n >print"
    ),
    "children of one Cell": lambda n: (
        "".join(f"{i + 1} !a.k{i}\n" for i in range(n)) + f"a.k{n - 1} >print"
    ),
    "pieces joined to one Str": lambda n: f"() {n} {{ (ab) >concat }} >times {n} >print",
    "cycles dropped": lambda n: (
        f"{n} {{ 1 !_.a.x _.a. !_.b.peer _.b. !_.a.peer }} >times {n} >print"
    ),
}


def growth(somacheck: str, scratch: Path) -> Iterator[list[str]]:
    """Time and peak memory for a million of something, and for a tenth of that."""
    yield ["Of", "100,000", "1,000,000", "Ratio of times"]
    for name, write in SCALED.items():
        results = []
        for size in (MILLION // 10, MILLION):
            scratch.write_text(write(size), encoding="utf-8")
            results.append(fastest(5, reference(somacheck, "soma-1.1"), scratch))
            if results[-1].stdout != f"{size}\n":
                raise MeasurementError(f"{name}: expected {size}, got {results[-1].stdout!r}")
        figures = [f"{one.seconds * 1000:.0f} ms, {one.megabytes:.0f} MiB" for one in results]
        yield [name, *figures, f"{results[1].seconds / results[0].seconds:.1f}"]


RUNAWAYS = [
    ("soma-1.0", "{ 1 _self } >Chain"),
    ("soma-1.0", "{ f >Chain 1 } !f f >Chain"),
    ("soma-1.0", "Nil { !_n.next _n. _self } >Chain"),
    ("soma-1.0", ">list { 1 >push _self } >Chain"),
    ("soma-1.0", ">list { >list >swap >push _self } >Chain"),
    ("soma-1.0", "{ f >thread f >thread } !f f >Chain"),
    ("soma-1.0", "{ { { 1 _self } >Chain } >thread _self } >Chain"),
    ("soma-1.0", "{ { 1 } >thread _self } >Chain"),
    ("soma-1.1", "2 { >dup >* >block } >chain"),
    ("soma-1.1", "1 { 2 >* >block } >chain"),
    ("soma-1.1", "1 { 3 >* >dup >toString >drop >block } >chain"),
    ("soma-1.1", "1 { >dup 2 >* >block } >chain"),
    ("soma-1.1", "(x) { >dup >concat >block } >chain"),
    ("soma-1.1", "(x) { (y) >concat >block } >chain"),
    ("soma-1.1", "(x) { (y) >swap >concat >block } >chain"),
    ("soma-1.1", "(x) { >dup (y) >concat >block } >chain"),
    ("soma-1.1", "(x) { >dup (z) >concat >drop (y) >concat >block } >chain"),
    ("soma-1.1", "(x) 24 { >dup >concat } >times !s { s (y) >concat >block } >chain"),
    ("soma-1.1", "{ 1 !_.a 2 !_.b 3 !_.c 4 !_.d >f 1 } !f >f"),
    ("soma-1.1", "1 Nil >list.cons { >dup >list.append >block } >chain"),
    ("soma-1.1", "Nil { 1 Nil >list.cons >list.append >block } >chain"),
    ("soma-1.1", "Nil { 1 >swap >list.cons >dup >list.length >drop >block } >chain"),
    ("soma-1.1", "0 !i Nil { i i >rot >dict.put i >inc !i >block } >chain"),
    ("sof", "{ 1 } { true } while"),
    ("sof", "{ f : 1 } f def f :"),
    ("sof", "{ 1 a def 2 b def 3 c def 4 d def 5 e def f : } 0 function f def f :"),
    ("sof", "{ 1 f def } 0 constructor . pop { f : } 0 constructor f def f :"),
    ("sof", "{ n def } 1 constructor C def 0 { C : } { true } while"),
    ("sof", "{ } 0 constructor C def 0 { l def [ l . C : ] } { true } while"),
    ("sof", "0 { l def [ l . ] } { true } while"),
    ("sof", "{ } 99999999 function { f def | 1 f : } { true } while"),
    ("sof", "2 { dup * } { true } while"),
    ("sof", "1 { 3 * dup convert:string : pop } { true } while"),
    ("sof", "1 200000 << { dup 1 + } { true } while"),
    ("sof", '"x" { dup cat } { true } while'),
    ("sof", '"x" { "y" cat } { true } while'),
    ("sof", '"%9999999s" 1 fmt\'1 : { dup 1 cat } { true } while'),
    ("sof", "0 { l def [ l . l . ] dup convert:string : pop } { true } while"),
    ("sof", "{ n def } 1 constructor C def 0 { C : dup dup = pop } { true } while"),
]


def runaway(somacheck: str, scratch: Path) -> Iterator[list[str]]:
    """How long each program takes to reach a limit, and which one."""
    yield ["Program", "Time", "Peak memory", "Message"]
    for language, program in RUNAWAYS:
        scratch.write_text(program, encoding="utf-8")
        result = measure(reference(somacheck, language), scratch)
        if result.status != LIMIT_STATUS:
            raise MeasurementError(f"{program} exits {result.status}: {result.stderr}")
        message = result.stderr.splitlines()[0]
        yield [f"`{program}`", f"{result.seconds:.1f} s", f"{result.megabytes:.0f} MiB", message]


TABLES = {"speed": speed, "sof": sof, "growth": growth, "runaway": runaway}


def main() -> int:
    """Print the table that the command line names."""
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("table", choices=TABLES)
    parser.add_argument(
        "--somacheck",
        default=str(HERE.parent / "target" / "release" / "somacheck"),
        help="the binary to measure (default: the one that `cargo build --release` makes)",
    )
    arguments = parser.parse_args()
    try:
        with tempfile.TemporaryDirectory() as folder:
            rows = TABLES[arguments.table](arguments.somacheck, Path(folder) / "program.soma")
            for index, row in enumerate(rows):
                print("|", " | ".join(row), "|", flush=True)
                if index == 0:
                    print("|" + "---|" * len(row))
    except (MeasurementError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
