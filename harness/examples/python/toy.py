"""A small part of SOMA 1.0, so that adapter.py has something to adapt. It does not conform."""

import operator
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from enum import Enum
from typing import TypeAlias

Empty = Enum("Empty", ["Nil", "Void"])
Block: TypeAlias = "list[str | Block]"
Value: TypeAlias = "int | str | bool | Empty | Block | Cell"

CONSTANTS: dict[str, Value] = {"True": True, "False": False, "Nil": Empty.Nil, "Void": Empty.Void}
ARITHMETIC = {">+": operator.add, ">-": operator.sub, ">*": operator.mul}


@dataclass(eq=False)
class Cell:
    value: Value = Empty.Nil
    children: "dict[str, Cell]" = field(default_factory=dict)


class Stop(Exception):
    """Ends a run with the status `fatal` or `limit`."""


def type_of(value: Value) -> str:
    if isinstance(value, Empty):
        return value.name
    return {bool: "Bool", int: "Int", str: "Str", list: "Block", Cell: "CellRef"}[type(value)]


def parse(tokens: Iterator[str], *, nested: bool) -> Block:
    block: Block = []
    for token in tokens:
        if token == "}" and nested:
            return block
        block.append(parse(tokens, nested=True) if token == "{" else token)
    if nested:
        raise Stop("fatal")
    return block


class Machine:
    def __init__(self, max_steps: int, max_output: int) -> None:
        self.steps_left, self.max_output = max_steps, max_output
        self.al: list[Value] = []
        self.root = Cell()
        self.output = ""

    def run(self, source: str) -> str:
        """Runs a program, and returns `halt`, `fatal` or `limit`."""
        try:
            self.execute(parse(iter(re.findall(r'"[^"]*"|[{}]|[^\s{}]+', source)), nested=False))
        except Stop as stop:
            return str(stop)
        return "halt"

    def execute(self, block: Block) -> None:
        for token in block:
            self.steps_left -= 1
            if self.steps_left < 0 or len(self.output) > self.max_output:
                raise Stop("limit")
            if isinstance(token, list):
                self.al.append(token)
            elif token.startswith(">"):
                self.call(token)
            elif token.startswith("!"):
                self.write(token[1:])
            else:
                self.al.append(self.evaluate(token))

    def pop(self, kind: str | None = None) -> Value:
        if not self.al or kind not in (None, type_of(self.al[-1])):
            raise Stop("fatal")
        return self.al.pop()

    def call(self, word: str) -> None:
        if word in ARITHMETIC:
            right, left = self.pop("Int"), self.pop("Int")
            self.al.append(ARITHMETIC[word](left, right))
        elif word == ">print":
            self.output += f"{self.pop()}\n"
        elif word == ">Chain":
            while self.al and isinstance(block := self.al[-1], list):
                self.al.pop()
                self.execute(block)
        else:
            raise Stop("fatal")

    def evaluate(self, token: str) -> Value:
        if token.startswith('"'):
            return token[1:-1]
        if re.fullmatch("-?[0-9]+", token):
            return int(token)
        if token in CONSTANTS:
            return CONSTANTS[token]
        cell = self.root
        for name in token.removesuffix(".").split("."):
            if name not in cell.children:
                return Empty.Void
            cell = cell.children[name]
        return cell if token.endswith(".") else cell.value

    def write(self, path: str) -> None:
        value, cell = self.pop(), self.root
        for name in path.removesuffix(".").split("."):
            cell = cell.children.setdefault(name, Cell())
        cell.value = value
