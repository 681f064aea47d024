"""The statements that no case can see by design, inside functions that are otherwise semantics.

.cargo/mutants.toml leaves out whole files, functions and calls. It cannot name a statement.
"""

from __future__ import annotations

import re
from functools import cache

_NOTE = r"[\w.]*\.(?:touch\w*|pass|mark|note_\w+|observe_\w+)\([^;{}]*\)"
_LIMIT = r"(?:return Err\(exceeded\([\w:]*\)\)|[\w.]*\.check(?:_integer|point)\([^;]*\)\?)"
_ONLY_NOTES = rf"\{{\s*(?:(?:{_NOTE}|{_LIMIT});\s*)+\}}"

# These rely on rustfmt: a closing brace has the indentation of the line that opened it.
_UNSEEN = [
    # What runs only when the observer is on
    r"^( *)if (?:O|ON)\b[^{;]*\{\n.*?^\1\}",
    r"^( *)    if !O \{\n *return;.*?^\1\}",
    r"^ *if (?:O|ON) && [^{]*",
    r"^ *let \w+ = O\b[^;]*;",
    # A choice that decides only what the observer notes, or that a limit is reached
    rf"^ *if [^{{;]*{_ONLY_NOTES}(?: else if [^{{;]*{_ONLY_NOTES})*(?! else)",
    rf"^[^\n]* => (?:{_NOTE},|{_ONLY_NOTES})$",
    # The clause, the cost or the place that goes with a result
    r"^( *)let (?:ruling|broken|resembles_path|cost|fewest_bits|span) = .*?^(?=\1\w)",
    r"^ *self\.spans\.[^;]*;",
    # Counting steps, frames and bytes against their limits
    r"^ *let length = [^;]*;(?=\s*[\w.]*\.(?:check|allow)_string\(length\))",
    r"^ *self\.[\w.]*\b(?:work|fuel|depth_left|loose_bytes) [-+]= [^;]*;",
]


def is_unseen(text: str, span: tuple[int, int]) -> bool:
    """Whether `span` lies wholly inside such a statement of the file `text`."""
    return any(start <= span[0] and span[1] <= end for start, end in _unseen(text))


@cache
def _unseen(text: str) -> list[tuple[int, int]]:
    flags = re.MULTILINE | re.DOTALL
    return [match.span() for pattern in _UNSEEN for match in re.finditer(pattern, text, flags)]
