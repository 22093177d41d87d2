"""Flags as the keywords of the client's methods."""

import json
from argparse import Namespace
from pathlib import Path

from ontomend import _files
from ontomend._arguments import InputOptions, ProblemOptions
from ontomend._errors import InputError


def inputs(arguments: Namespace) -> InputOptions:
    return {
        "imports": arguments.imports,
        "ignore_missing_imports": arguments.ignore_missing_imports,
        "sssom_metadata": arguments.sssom_metadata,
        "predicates": dict(arguments.predicates),
        "encoding": arguments.encoding,
    }


def problem(arguments: Namespace) -> ProblemOptions:
    probabilities = arguments.fault_probabilities
    return {
        **inputs(arguments),
        "background": arguments.background,
        "entailed": arguments.entailed,
        "not_entailed": arguments.not_entailed,
        "consistency_only": arguments.consistency_only,
        "fault_probabilities": _probabilities(probabilities) if probabilities else {},
    }


def _probabilities(path: Path) -> dict[str, float]:
    try:
        table = json.loads(_files.read(path))
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path} is not JSON: {error}", "UNREADABLE_DOCUMENT") from None
    if not isinstance(table, dict):
        message = f'{path} must hold one object, such as {{"A SubClassOf B": 0.2}}'
        raise InputError(message, "UNREADABLE_DOCUMENT")
    for axiom, value in table.items():
        if type(value) not in (int, float) or not 0 <= value <= 1:
            message = f"{path}: {axiom!r} needs a number from 0 to 1, not {json.dumps(value)}"
            raise InputError(message, "UNREADABLE_DOCUMENT")
    return table
