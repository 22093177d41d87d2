"""HTML in which text can only be text: a string is escaped unless an element made it."""

import html
import re
from collections.abc import Iterable
from typing import Final

# Controls, and the overrides that would turn the text around a label back to front.
_UNSAFE: Final = re.compile("[\0-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


class Markup(str):
    """Markup of our own."""

    __slots__ = ()


def _escape(text: str) -> str:
    return text if isinstance(text, Markup) else html.escape(_UNSAFE.sub("\ufffd", text))


def join(parts: Iterable[str]) -> Markup:
    return Markup("".join(map(_escape, parts)))


def element(tag: str, /, *children: str, **attributes: object) -> Markup:
    """`element("p.note", "a < b", aria_label="c")`. An attribute that is None is left out."""
    name, *classes = tag.split(".")
    opening = f'{name} class="{" ".join(classes)}"' if classes else name
    for key, value in attributes.items():
        if value is not None:
            opening += f' {key.replace("_", "-")}="{_escape(format(value))}"'
    if name in ("input", "meta"):
        return Markup(f"<{opening}>")
    return Markup(f"<{opening}>{join(children)}</{name}>")
