"""Versions for cache keys, taken from the code so that no one has to remember to raise them."""

import hashlib
from pathlib import Path


def digest_of_source(package: Path, *files: Path) -> str:
    """A SHA-256 of a service's package, of this one, and of any other files that it runs on."""
    digest = hashlib.sha256()
    for folder in (package, Path(__file__).parent):
        for path in sorted(folder.rglob("*.py")):
            digest.update(path.read_bytes())
    for path in files:
        digest.update(path.read_bytes())
    return digest.hexdigest()
