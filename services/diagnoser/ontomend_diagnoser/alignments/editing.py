"""A file is written back by cutting and inserting text, so all else stays as its author left it."""

import re
from collections.abc import Iterable, Sequence, Set
from typing import NamedTuple, Protocol

from ontomend_common.errors import Caveat
from ontomend_diagnoser.alignments.cells import Cell, Format


class Edit(NamedTuple):
    """Replace `text[start:end]`."""

    start: int
    end: int
    replacement: str = ""


class Source(Protocol):
    """A file that was read, and that knows where its cells are."""

    @property
    def format(self) -> Format: ...

    @property
    def cells(self) -> Sequence[Cell]: ...

    @property
    def caveats(self) -> Sequence[Caveat]: ...

    def rewrite(self, remove: Set[int], add: Sequence[Cell]) -> str: ...


def apply(text: str, edits: Iterable[Edit]) -> str:
    """Make edits that do not overlap. Insertions at one place keep their order."""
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
