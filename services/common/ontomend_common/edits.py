"""A file is written back by cutting and inserting text, so all else stays as its author left it."""

import re
from collections.abc import Iterable
from typing import TypeAlias

Edit: TypeAlias = tuple[int, int, str]
"""The start and end of a stretch of text, and what replaces it."""


def splice(text: str, edits: Iterable[Edit]) -> str:
    """Make the edits. Insertions at one place keep their order."""
    pieces: list[str] = []
    done = 0
    for start, end, replacement in sorted(edits, key=lambda edit: edit[:2]):
        pieces += (text[done:start], replacement)
        done = max(done, end)
    return "".join((*pieces, text[done:]))


def line_end(text: str) -> str:
    """The way that a text ends its lines."""
    first = re.search(r"\r\n?|\n", text)
    return first[0] if first else "\n"
