"""The version of the engine, which is part of every cache key and table id."""

import hashlib
from functools import cache
from pathlib import Path

from ontomend_reasoner.hermit.jvm import hermit_jar


@cache
def engine_version() -> str:
    """A digest of our source and HermiT's jar, so that no one has to remember to raise it."""
    digest = hashlib.sha256()
    for path in [*sorted(Path(__file__).parent.rglob("*.py")), hermit_jar()]:
        digest.update(path.read_bytes())
    return digest.hexdigest()
