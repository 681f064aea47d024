#!/usr/bin/env python3
"""Adapter for SonicField/soma, the Python implementation of SOMA 1.1.

Usage: soma-py.py CHECKOUT

The checkout is imported unchanged. Each request runs on a new machine, and one
step is one execution of a Block.
"""

from __future__ import annotations

import importlib
import io
import json
import re
import sys
from contextlib import redirect_stdout
from pathlib import Path
from typing import Any

Json = dict[str, Any]

DEFAULT_MAX_STEPS = 1_000_000
DEFAULT_MAX_OUTPUT = 65_536

# A feature is there when this top-level Store name is.
FEATURE_NAMES = {"stdlib": "not", "containers": "list", "debug": "debug"}

# The implementation has one class for all run-time errors, so their text tells
# the kind. The first match wins.
ERROR_KINDS = [
    ("AL underflow: exec requires executable", "not-executable"),
    ("Cannot execute", "not-executable"),
    ("AL underflow", "underflow"),
    ("Undefined", "undefined-path"),
    ("Type", "type"),
    ("Cannot compare", "type"),
    ("Division by zero", "divide-by-zero"),
    ("Modulo by zero", "divide-by-zero"),
]


class LimitReached(BaseException):
    """Ends a run. It is no Exception, so the implementation cannot catch it."""


class BoundedOutput(io.StringIO):
    """Collects a program's output, up to a number of bytes."""

    def __init__(self, room: int) -> None:
        super().__init__()
        self.room = room

    def write(self, text: str, /) -> int:
        encoded = text.encode()  # Fails on a surrogate, as a real stdout does.
        if len(encoded) > self.room:
            super().write(encoded[: self.room].decode(errors="ignore"))
            raise LimitReached("max_output was reached")
        self.room -= len(encoded)
        return super().write(text)


class Snapshot:
    """Turns values into the protocol's form, numbering the Cells that they reach."""

    def __init__(self, vm: Any) -> None:
        self.vm = vm
        self.numbers: dict[int, int] = {}
        self.reached: list[Any] = []

    def number(self, cell: Any) -> int:
        if id(cell) not in self.numbers:
            self.numbers[id(cell)] = len(self.reached)
            self.reached.append(cell)
        return self.numbers[id(cell)]

    def value(self, value: Any) -> Json:
        vm = self.vm
        if isinstance(value, int):
            return {"type": "Int", "value": decimal(value)}
        if isinstance(value, str):
            return {"type": "Str", "value": value}
        if isinstance(value, vm.CellRef):
            return {"type": "CellRef", "cell": self.number(value.cell)}
        if isinstance(value, (vm.Block, vm.BuiltinBlock)):
            return {"type": "Block"}
        if value is vm.True_ or value is vm.False_:
            return {"type": "Bool", "value": value is vm.True_}
        if value is vm.Nil:
            return {"type": "Nil"}
        return {"type": "Void" if value is vm.Void else "Thing"}

    def cells(self) -> list[Json]:
        """Describes each Cell reached. The list grows as it is walked."""
        return [
            {
                "value": self.value(cell.value),
                "children": {k: self.number(c) for k, c in cell.children.items()},
            }
            for cell in self.reached
        ]


def decimal(number: int) -> str:
    """Spells an Int of any size. Python's own limit stays in force for programs."""
    try:
        return str(number)
    except ValueError:
        limit = sys.get_int_max_str_digits()
        sys.set_int_max_str_digits(0)
        text = str(number)
        sys.set_int_max_str_digits(limit)
        return text


def load(module: str) -> Any:
    return importlib.import_module(module)


class Implementation:
    """The checkout's modules, with its library compiled once."""

    def __init__(self, checkout: Path) -> None:
        sys.dont_write_bytecode = True
        sys.path.insert(0, str(checkout))
        self.lexer = load("soma.lexer")
        self.parser = load("soma.parser")
        self.vm = load("soma.vm")
        # Compiled code holds no state, so every machine can run the same library.
        self.library = self.compile((checkout / "soma/stdlib.soma").read_text("utf-8"))
        self.steps_left = DEFAULT_MAX_STEPS
        # Each execution makes a Register. Counting there, and not around the
        # execution, leaves the depth that programs can reach as it is.
        self.make_register = self.vm.Register
        self.vm.Register = self.count_step

    def count_step(self) -> Any:
        self.steps_left -= 1
        if self.steps_left < 0:
            raise LimitReached("max_steps was reached")
        return self.make_register()

    def compile(self, source: str) -> Any:
        tree = self.parser.Parser(self.lexer.lex(source)).parse()
        return self.vm.compile_program(tree)

    def new_machine(self) -> Any:
        self.steps_left = DEFAULT_MAX_STEPS
        machine = self.vm.VM(load_stdlib=False)
        machine.execute(self.library)
        return machine

    def greeting(self) -> Json:
        names = self.new_machine().store.root
        return {
            "protocol": 1,
            "name": "soma-py",
            "languages": ["soma-1.1"],
            "features": [f for f, name in FEATURE_NAMES.items() if name in names],
        }

    def run(self, machine: Any, source: str) -> Json:
        """Runs a program, and gives the status and error of the reply."""
        try:
            machine.execute(self.compile(source))
        except (self.lexer.LexError, self.parser.ParseError) as error:
            return ending("fatal", "syntax", str(error))
        except self.vm.RuntimeError as error:
            text = str(error)
            kinds = (kind for start, kind in ERROR_KINDS if text.startswith(start))
            return ending("fatal", next(kinds, "other"), text)
        except LimitReached as limit:
            return ending("limit", "other", str(limit))
        except Exception as error:  # noqa: BLE001 - any other is the host's
            return ending("crash", "other", f"{type(error).__name__}: {error}")
        return {"status": "halt"}

    def state(self, machine: Any, roots: list[str] | None) -> Json:
        snapshot = Snapshot(self.vm)
        store = machine.store.root
        names = store if roots is None else [name for name in roots if name in store]
        return {
            "al": [snapshot.value(value) for value in reversed(machine.al)],
            "store": {name: snapshot.number(store[name]) for name in names},
            "cells": snapshot.cells(),
        }

    def answer(self, request: Json) -> Json:
        machine = self.new_machine()
        self.steps_left = request.get("max_steps", DEFAULT_MAX_STEPS)
        output = BoundedOutput(request.get("max_output", DEFAULT_MAX_OUTPUT))
        sys.stdin = io.StringIO(request.get("stdin", ""))
        with redirect_stdout(output):
            reply = self.run(machine, request["source"])
        if reply["status"] in ("halt", "fatal"):
            reply |= self.state(machine, request.get("roots"))
        return {"id": request["id"], "stdout": output.getvalue(), **reply}


def ending(status: str, kind: str, message: str) -> Json:
    return {"status": status, "error": {"kind": kind, "message": message}}


def send(message: Json) -> None:
    # A Str may hold a surrogate here, and UTF-8 cannot.
    line = re.sub("[\ud800-\udfff]", "\ufffd", json.dumps(message, ensure_ascii=False))
    sys.stdout.buffer.write(line.encode() + b"\n")
    sys.stdout.buffer.flush()


def main() -> int:
    if len(sys.argv) != 2:
        print("usage: soma-py.py CHECKOUT", file=sys.stderr)
        return 2
    checkout = Path(sys.argv[1])
    if not (checkout / "soma/vm.py").is_file():
        print(
            f"{checkout} has no soma/vm.py. Clone https://github.com/SonicField/soma "
            "and set SOMA_PY to that folder.",
            file=sys.stderr,
        )
        return 2
    implementation = Implementation(checkout)
    requests = sys.stdin.buffer
    send(implementation.greeting())
    for number, line in enumerate(requests, 1):
        try:
            send(implementation.answer(json.loads(line)))
        except (ValueError, KeyError, TypeError, AttributeError) as error:
            print(f"line {number} is not a valid request: {error!r}", file=sys.stderr)
            return 2
    return 0


if __name__ == "__main__":
    sys.exit(main())
