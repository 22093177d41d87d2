"""The subcommands and their flags."""

import argparse
import os
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any, NoReturn

from ontomend._cli import terminal
from ontomend._cli.status import Exit

_STATUSES = """\
exit status: 0 success, 1 check found a fault, 2 bad input, 3 undecided, 4 service failure
"""


class _Parser(ArgumentParser):
    def error(self, message: str) -> NoReturn:
        terminal.error(message, f"See `{self.prog} --help`.")
        raise SystemExit(Exit.BAD_INPUT)


class _Version(argparse.Action):
    def __call__(self, *_: Any, **__: Any) -> NoReturn:
        from importlib.metadata import version

        terminal.say(f"ontomend {version('ontomend')}")
        raise SystemExit(Exit.SUCCESS)


def parse(words: Sequence[str]) -> Namespace:
    parser = _Parser(
        prog="ontomend",
        description="Exact repair of ontology alignments, and debugging of OWL ontologies.",
        epilog=_STATUSES,
        allow_abbrev=False,
    )
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")
    for name, (_, summary) in _COMMANDS.items():
        commands.add_parser(name, help=summary)
    commands.add_parser("serve", help="run the services (see `ontomend serve --help`)")
    if not words or words[0] not in _COMMANDS:
        parser.parse_args(words or ["--help"])
        parser.error("the command must come first")
    # A parser of its own, since only that lets files and flags come in any order.
    return command(words[0]).parse_intermixed_args(words[1:])


def command(name: str) -> ArgumentParser:
    add_flags, summary = _COMMANDS[name]
    description = f"{summary[0].upper()}{summary[1:]}."
    parser = _Parser(
        prog=f"ontomend {name}", description=description, epilog=_STATUSES, allow_abbrev=False
    )
    parser.set_defaults(command=name)
    add_flags(parser)
    _shared(parser)
    return parser


def connection(arguments: Namespace) -> dict[str, Any]:
    """The keywords of `Client`."""
    names = "token", "tls", "tls_ca", "tls_cert", "tls_key"
    return {name: getattr(arguments, name) for name in names}


def _repair(parser: ArgumentParser) -> None:
    parser.usage = "%(prog)s SOURCE TARGET ALIGNMENT -o OUT [options]"
    add = parser.add_argument
    add("source", type=Path, metavar="SOURCE", help="the first ontology")
    add("target", type=Path, metavar="TARGET", help="the second ontology")
    add("alignment", type=Path, metavar="ALIGNMENT", help="the mappings between them")
    add("-o", "--output", type=_file, metavar="OUT", required=True, help="the repaired alignment")
    add("--optimal", action="store_true", help="remove the least total confidence")
    add("--keep", type=Path, metavar="FILE", help="mappings that must not be removed")
    add("--explain", action="store_true", help="give the reason for each removal")
    add("--report", type=_report, metavar="FILE", help="write a .json or .html report")
    add("--reference", type=Path, metavar="FILE", help="measure against a reference alignment")
    formats = "rdf", "sssom", "logmap", "tsv", "csv"
    add("--format", choices=formats, help="the format of OUT (default: that of ALIGNMENT)")
    _problem(parser)


def _check(parser: ArgumentParser) -> None:
    _ontologies(parser)
    parser.add_argument("--properties", action="store_true", help="list unsatisfiable ones too")


def _diagnose(parser: ArgumentParser) -> None:
    _ontologies(parser)
    _search(parser, "how many diagnoses to find")
    _problem(parser)


def _explain(parser: ArgumentParser) -> None:
    _ontologies(parser)
    parser.add_argument(
        "--class", dest="class_name", metavar="NAME", help="this class alone, by label or IRI"
    )


def _debug(parser: ArgumentParser) -> None:
    _ontologies(parser, "*")
    add = parser.add_argument
    add("-o", "--output", type=_output, metavar="OUT", help="the repaired file, or a folder")
    add("--scoring", choices=("entropy", "split"), help="how to pick a query (default: entropy)")
    add("--queries", choices=("axioms", "entailments"), help="what to ask about (default: axioms)")
    add("--session", type=_file, metavar="FILE", help="save after each answer, and resume from it")
    add("--resume", metavar="ID", help="resume a session that the server holds")
    add("--oracle", type=Path, metavar="FILE", help="answer by this ontology or alignment")
    _search(parser, "how many leading diagnoses to keep")
    _problem(parser)


def _ontologies(parser: ArgumentParser, nargs: str = "+") -> None:
    parser.usage = "%(prog)s ONTOLOGY... [--alignment FILE] [options]"
    add = parser.add_argument
    add("ontologies", type=Path, nargs=nargs, metavar="ONTOLOGY", help="taken together")
    add("--alignment", type=Path, metavar="FILE", help="mappings between the ontologies")


def _search(parser: ArgumentParser, what: str) -> None:
    add = parser.add_argument
    add("-n", type=_count, metavar="N|all", help=f"{what} (default: 9)")
    add("--algorithm", choices=("inv-hs-tree", "hs-tree"), help="(default: inv-hs-tree)")


def _problem(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("what counts as a fault").add_argument
    repeated = partial(add, action="append", default=[], type=Path, metavar="FILE")
    repeated("--background", help="trusted axioms; repeats")
    repeated("--entailed", help="a test case that must be entailed; repeats")
    repeated("--not-entailed", help="a test case that must not be entailed; repeats")
    add("--consistency-only", action="store_true", help="accept unsatisfiable classes")
    add("--fault-probabilities", type=Path, metavar="FILE", help="a JSON object, by axiom")


def _shared(parser: ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print JSON, for programs")
    parser.add_argument(
        "--timeout",
        type=_seconds,
        default=_variable("TIMEOUT") or 600.0,
        metavar="SECONDS",
        help="the time limit (default: 600, or ONTOMEND_TIMEOUT)",
    )

    add = parser.add_argument_group("reading the inputs").add_argument
    repeated = partial(add, action="append", default=[])
    repeated("--import", dest="imports", type=Path, metavar="FILE", help="an import; repeats")
    add("--ignore-missing-imports", action="store_true", help="warn of them, and go on")
    add("--sssom-metadata", type=Path, metavar="FILE", help="(default: the .yml beside the table)")
    repeated(
        "--predicate",
        dest="predicates",
        type=_predicate,
        metavar="CURIE=MEANING",
        help=f"what an SSSOM predicate means: {', '.join(_MEANINGS)}; repeats",
    )
    add("--encoding", default="", metavar="NAME", help="that of an alignment that is not Unicode")

    also = "Each is also a variable: ONTOMEND_SERVER, ONTOMEND_TOKEN, ONTOMEND_TLS_CA and so on."
    add = parser.add_argument_group("using a server", also).add_argument
    add("--server", default=_variable("SERVER"), metavar="HOST:PORT", help="(default: embedded)")
    add("--token", default=_variable("TOKEN"), help="the bearer token")
    tls = (_variable("TLS") or "").lower() not in ("", "0", "false", "no", "off")
    add("--tls", action="store_true", default=tls, help="use TLS, with the system's authorities")
    pem = partial(add, type=Path, metavar="FILE")
    pem("--tls-ca", default=_variable("TLS_CA"), help="use TLS, with this authority")
    pem("--tls-cert", default=_variable("TLS_CERT"), help="our certificate, for mutual TLS")
    pem("--tls-key", default=_variable("TLS_KEY"), help="its key")


_COMMANDS = {
    "repair": (_repair, "remove mappings until an alignment is coherent"),
    "check": (_check, "say whether ontologies, and an alignment, are coherent"),
    "diagnose": (_diagnose, "list the minimal sets of mappings or axioms to give up"),
    "explain": (_explain, "show why classes are unsatisfiable, root causes first"),
    "debug": (_debug, "find what is wrong by answering yes/no questions"),
}
_MEANINGS = {"equivalent": "=", "subclass": "<", "superclass": ">", "none": ""}


def _variable(name: str) -> str | None:
    return os.environ.get(f"ONTOMEND_{name}") or None


def _seconds(word: str) -> float:
    try:
        if float(word) > 0:
            return float(word)
    except ValueError:
        pass
    raise ArgumentTypeError(f"{word!r} is not a positive number of seconds")


def _count(word: str) -> int | str:
    if word == "all":
        return word
    if not word.isdecimal() or int(word) < 1:
        raise ArgumentTypeError(f"{word!r} is neither a positive number nor 'all'")
    return int(word)


def _output(word: str) -> Path:
    if word == "-":
        raise ArgumentTypeError("'-' is not standard output here: name a file, or /dev/stdout")
    return Path(word)


def _file(word: str) -> Path:
    if word.endswith("/"):  # A `Path` drops the slash, and a file would take the folder's name.
        raise ArgumentTypeError(f"{word!r} is a folder: name a file in it")
    return _output(word)


def _report(word: str) -> Path:
    if Path(word).suffix.lower() not in (".json", ".html", ".htm"):
        raise ArgumentTypeError(f"{word!r} must end in .json or .html")
    return Path(word)


def _predicate(word: str) -> tuple[str, str]:
    for name, relation in _MEANINGS.items():
        for ending in (f"={name}", f"={relation}"):
            if word.endswith(ending) and word != ending:
                return word.removesuffix(ending), relation
    raise ArgumentTypeError(f"{word!r} must be CURIE={'|'.join(_MEANINGS)}")
