"""For the tests that download packages and build with them, which a plain test run leaves out."""

import os
import subprocess
from pathlib import Path

import pytest

from tests.support.needs import require_tool

ROOT = Path(__file__).parents[2]


def require_builds(*tools):
    if not (os.environ.get("CI") or os.environ.get("ONTOMEND_TEST_BUILDS")):
        pytest.skip("downloads and builds: `make test-all` runs it")
    for tool in tools:
        require_tool(tool)


def attempt(*command, **options):
    return subprocess.run(command, capture_output=True, encoding="utf-8", timeout=900, **options)


def succeed(*command, **options):
    """The output of a command that must not fail."""
    done = attempt(*command, **options)
    assert done.returncode == 0, f"{command}\n{done.stdout}\n{done.stderr}"
    return done.stdout
