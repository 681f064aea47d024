"""An adapter for the interpreter in toy.py."""

import json
import sys
from typing import Any

import toy


def answer(request: dict[str, Any]) -> dict[str, Any]:
    machine = toy.Machine(request["max_steps"], request["max_output"])
    status = machine.run(request["source"])
    cells: list[toy.Cell] = []

    def number(cell: toy.Cell) -> int:  # by identity, so that sharing and cycles show
        if cell not in cells:
            cells.append(cell)
        return cells.index(cell)

    def encode(value: toy.Value) -> dict[str, Any]:
        kind = toy.type_of(value)
        if isinstance(value, toy.Cell):
            return {"type": kind, "cell": number(value)}
        content = {"Int": str(value), "Str": value, "Bool": value}
        return {"type": kind, "value": content.get(kind)}

    def children(cell: toy.Cell) -> dict[str, int]:
        return {name: number(child) for name, child in cell.children.items()}

    al, store = [encode(value) for value in reversed(machine.al)], children(machine.root)
    graph = [{"value": encode(cell.value), "children": children(cell)} for cell in cells]  # grows
    return {"status": status, "stdout": machine.output, "al": al, "store": store, "cells": graph}


print(json.dumps({"protocol": 1, "name": "toy", "languages": ["soma-1.0"]}), flush=True)
for line in sys.stdin.buffer:
    request = json.loads(line)
    print(json.dumps({"id": request["id"], **answer(request)}), flush=True)
