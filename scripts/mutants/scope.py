"""Tells the semantics from the observer's rulings, and both from the statements that are neither.

.cargo/mutants.toml leaves out whole files, functions and calls. It cannot name a statement.
"""

from __future__ import annotations

import re
from enum import StrEnum
from functools import cache


class Part(StrEnum):
    """What a mutant changes. Each part has a score of its own."""

    SEMANTICS = "semantics"
    OBSERVER = "observer"


Span = tuple[int, int]

_REPORTS = r"touch(?:_if|_facet)?|adopt_touches|observe_\w+|note_\w+"
_CALL = re.compile(rf"(?<!fn )\b(?:\w+\s*(?:\.|::))*({_REPORTS})\(")
_PARENTHESIS_OR_LITERAL = re.compile(r"""[()]|"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])'""")

_OBSERVER_FILE = re.compile(r"/observe/|/log\.rs$")
_QUESTIONS = (
    r"is_(?:narrow|plain_decimal|exact|nearly_\w+|\w+_open|local|running_code_at|primitive"
    r"|commutative|in_unicode_13|likely_extra)|has_(?:late_high_digit|settled_form)|switch_base"
    r"|depends_on_order|same_body|register_writes|may_write|may_keep_state|state_floor|in_math"
    r"|filters_several|\w+_spent_marker|prints_next|touching|caseless_rank|rehearse"
    r"|has_loose_cases|leaves_next|bound_ahead|is_clear_of_bound|is_abroad|Stack::operands"
    r"|Usage::is_named|Frame::token|NoHost>::\w+"
)
_OBSERVER_NAME = re.compile(rf"\b(?:{_REPORTS}|{_QUESTIONS})(?: ->| with|$)")

_CLAUSE = r"[\w.]*\.(?:pass|mark|use_feature\w*|note_feature|note_growth|note_binding)\([^;{}]*\)"
_LIMIT = r"(?:return Err\(exceeded\([\w:]*\)\)|[\w.]*\.check(?:_integer|point)\([^;]*\)\?)"
_RULING = rf"[\w.]*\.(?:{_REPORTS})\([^;{{}}]*\)"


def _choices_of(call: str) -> list[str]:
    """Patterns for an `if` or a `match` arm that decides nothing but such calls."""
    block = rf"\{{\s*(?:(?://[^\n]*|(?:{call});?)\s*)+\}}"
    return [
        rf"^ *(?:\}} else )?if [^{{;]*{block}(?: else if [^{{;]*{block})*(?! else)",
        rf"^[^\n]* => (?:(?:{call}),|{block})$",
    ]


# These rely on rustfmt: a closing brace has the indentation of the line that opened it.
_NEITHER = (
    *_choices_of(f"{_CLAUSE}|{_LIMIT}"),
    # The clause, the cost or the place that goes with a result
    r"^( *)let (?:broken|resembles_path|cost|fewest_bits|span) = .*?^(?=\1\w)",
    r"^ *self\.spans\.[^;]*;",
    # Counting steps, frames and bytes against their limits
    r"^const (?:NURSERY|LONGEST_SOURCE):[^;]*;",
    r"^ *let length = [^;]*;(?=\s*[\w.]*\.(?:check|allow)_string\(length\))",
    r"^ *(?:self\.)?[\w.]*\b(?:work|fuel|depth_left|loose_bytes|used\.\w+|reads) [-+]= [^;]*;",
)
_OBSERVER = (
    *_choices_of(f"{_CLAUSE}|{_RULING}"),
    r"^( *)if (?:O|ON)\b[^{;]*\{\n.*?^\1\}",
    r"^( *)    if !O \{\n *return;.*?^\1\}",
    r"^ *_ if !O => \{\}",
    r"^ *let \w+ = O\b[^;]*;",
    r"^ *let is_settled = [^;]*;",
    r"^( *)let ruling = .*?^(?=\1\w)",
)


def part_of(name: str, file: str, text: str, span: Span) -> Part | None:
    """The part that the mutant `name` at `span` of `text` belongs to, if it is in scope."""
    if _is_within(span, _spans(_NEITHER, text)):
        return None
    is_named = _OBSERVER_FILE.search(file) or _OBSERVER_NAME.search(name)
    observing = _spans(_OBSERVER, text) + [call for _, call in observer_calls(text)]
    return Part.OBSERVER if is_named or _is_within(span, observing) else Part.SEMANTICS


@cache
def observer_calls(text: str) -> list[tuple[str, Span]]:
    """Each call that reports to the observer: the function's name, and the whole expression."""
    return [(call[1], (call.start(), _end_of_call(call))) for call in _CALL.finditer(text)]


def _end_of_call(call: re.Match[str]) -> int:
    depth = 0
    for token in _PARENTHESIS_OR_LITERAL.finditer(call.string, call.start()):
        depth += (token[0] == "(") - (token[0] == ")")
        if depth == 0:
            return token.end()
    raise SystemExit(f"a call is never closed: {call[0]}")


def _is_within(span: Span, others: list[Span]) -> bool:
    return any(start <= span[0] and span[1] <= end for start, end in others)


@cache
def _spans(patterns: tuple[str, ...], text: str) -> list[Span]:
    flags = re.MULTILINE | re.DOTALL
    return [match.span() for pattern in patterns for match in re.finditer(pattern, text, flags)]
