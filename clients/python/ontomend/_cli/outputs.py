"""The files that a command writes: vetted before the work, and written whole after it."""

from argparse import Namespace
from pathlib import Path

from ontomend import _files
from ontomend._errors import invalid

_GZIP = b"\x1f\x8b"


def check(arguments: Namespace, flag: str, *, may_replace: str = "") -> None:
    """Refuse an output that cannot be written, or that some other argument names as well."""
    path = getattr(arguments, flag)
    if path is None:
        return
    _files.check_writable(path)
    if path.exists() and not path.is_file():
        return
    for name, value in vars(arguments).items():
        others = value if isinstance(value, list) else [value]
        if name not in (flag, may_replace) and any(_same(path, other) for other in others):
            raise invalid(f"cannot write {path}: it is named twice, and would be overwritten")
        if any(_same(path, _files.metadata_beside(t)) for t in others if isinstance(t, Path)):
            raise invalid(f"cannot write {path}: it holds the metadata of an input")


def write(path: Path, content: bytes) -> None:
    """Write a file, gzipped if its name says so."""
    if content.startswith(_GZIP) != (path.suffix == ".gz"):
        import gzip

        content = gzip.compress(content) if path.suffix == ".gz" else gzip.decompress(content)
    _files.write(path, content)


def _same(path: Path, other: object) -> bool:
    return isinstance(other, Path) and path.resolve() == other.resolve()
