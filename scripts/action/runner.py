"""Talking to the GitHub Actions runner, so that foreign text stays text."""

from __future__ import annotations

import io
import os
import secrets
import signal
import subprocess
import sys
from collections import deque
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple, NoReturn

COULD_NOT_RUN = 2


class Refusal(Exception):
    """Why the action cannot go on."""


class Ended(NamedTuple):
    status: int
    last_lines: list[str]


def variable(name: str) -> str:
    value = os.environ.get(name)
    if not value:
        raise Refusal(f"{name} is not set: this script is a step of action.yml")
    return value


def _escape(text: str, characters: str) -> str:
    return "".join(f"%{ord(it):02X}" if it in characters else it for it in text)


def error(message: str, **properties: str) -> None:
    """Makes an annotation."""
    pairs = [name + "=" + _escape(value, "%\r\n:,") for name, value in properties.items()]
    print("::error " + ",".join(pairs) + "::" + _escape(message, "%\r\n"))


def note(text: str) -> None:
    """Logs one line. The runner finds `##[command]` anywhere in a line, so that is broken up."""
    print("somacheck: " + " ".join(text.split()).replace("##[", "## ["))


def _append(file_variable: str, text: str) -> None:
    with open(variable(file_variable), "a", encoding="utf-8") as file:
        file.write(text + "\n")


def set_output(name: str, value: object) -> None:
    end = secrets.token_hex(16)
    _append("GITHUB_OUTPUT", f"{name}<<{end}\n{value}\n{end}")


def add_to_path(folder: Path) -> None:
    _append("GITHUB_PATH", str(folder))


def run(
    command: Sequence[str | Path], folder: Path, environment: Mapping[str, str] | None = None
) -> Ended:
    """Runs a command into the log, where nothing that it prints is read as a workflow command."""
    try:
        # The runner keeps no order between two streams, so stderr joins stdout inside the guard.
        child = subprocess.Popen(
            command,
            cwd=folder,
            env=environment,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            errors="replace",
        )
    except OSError as problem:
        raise Refusal(f"cannot start {command[0]}: {problem.strerror}") from problem
    assert child.stdout
    # A cancelled job signals only this process.
    handlers = {
        number: signal.signal(number, lambda received, _: child.send_signal(received))
        for number in (signal.SIGINT, signal.SIGTERM)
    }
    token = secrets.token_hex(16)
    last_lines: deque[str] = deque(maxlen=40)
    print(f"::stop-commands::{token}")
    with child:
        for line in child.stdout:
            last_lines.append(line.rstrip("\n"))
            print(last_lines[-1])
    print(f"::{token}::")
    for number, handler in handlers.items():
        signal.signal(number, handler)
    status = child.returncode
    return Ended(status if status >= 0 else 128 - status, list(last_lines))


def step(main: Callable[[], int]) -> NoReturn:
    """Runs `main` as a whole step, and exits with its status."""
    assert isinstance(sys.stdout, io.TextIOWrapper)
    sys.stdout.reconfigure(encoding="utf-8", errors="replace", line_buffering=True)
    try:
        sys.exit(main())
    except (Refusal, OSError) as problem:
        error(str(problem), title="somacheck could not run")
        sys.exit(COULD_NOT_RUN)
