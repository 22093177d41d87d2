"""Parts of results that several commands show to people."""

import re
from collections.abc import Sequence

from ontomend._cli.terminal import Piece, Styled, dim, note, say
from ontomend._results import Axiom, Caveat, Explanation

# A quoted label or a literal is matched as a whole, so that words inside it stay plain.
_WORDS = re.compile(
    r"""('[^']*'|"(?:[^"\\]|\\.)*")|(?<!\S)(
        Sub(?:Class|Property)Of | EquivalentTo | DisjointWith | DisjointUnionOf | InverseOf
      | Domain | Range | Type | SameAs | DifferentFrom | HasKey | [A-Z]\w+:
      | some | only | value | min | max | exactly | and | or | not
    )(?!\S)""",
    re.VERBOSE,
)


def plural(count: int, noun: str, nouns: str = "") -> str:
    return f"{count:,} {noun if count == 1 else nouns or noun + 's'}"


def number(value: float) -> str:
    return f"{value:.2f}"


def percent(probability: float) -> str:
    """Rounded, but never to a certainty."""
    if 0.01 <= probability <= 0.99:
        return f"{probability:.0%}"
    return "<1%" if probability < 0.01 else ">99%"


def good(text: str) -> Styled:
    return Styled("green", text)


def bad(text: str) -> Styled:
    return Styled("red", text)


def unsure(text: str) -> Styled:
    return Styled("yellow", text)


def axiom(axiom: Axiom) -> list[Piece]:
    """Manchester style with its keywords marked, and a mapping's confidence."""
    pieces: list[Piece] = []
    start = 0
    for word in _WORDS.finditer(axiom.text):
        if word[2]:
            pieces += axiom.text[start : word.start()], Styled("cyan", word[2])
            start = word.end()
    pieces.append(axiom.text[start:])
    return [*pieces, dim(f"  ({number(axiom.mapping.confidence)})")] if axiom.mapping else pieces


def say_explanation(explanation: Explanation, indent: str, *, but_first: bool = False) -> None:
    for mapping in explanation.mappings[but_first:]:
        say(indent, dim("mapping  "), *axiom(mapping))
    for step in explanation.axioms:
        say(indent, dim("axiom    "), *axiom(step))
    if not explanation.minimal:
        say(indent, unsure("Time ran out before this was cut down to what it needs."))


def note_warnings(warnings: Sequence[Caveat]) -> None:
    for warning in warnings:
        is_counted = warning.count <= 1 or warning.message.startswith(f"{warning.count:,} ")
        note(
            unsure("warning: "),
            warning.message,
            "" if is_counted else f" ({warning.count:,} cases)",
        )
        if warning.example and warning.example not in warning.message:
            note(dim(f"  for example: {warning.example}"))
