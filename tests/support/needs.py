"""What a test may need from the machine. A lack skips the test, except in CI, where it fails."""

import importlib
import os
import shutil

import pytest


def missing(what):
    if os.environ.get("CI"):
        pytest.fail(f"CI needs {what}")
    pytest.skip(f"needs {what}")


def require_tool(name):
    """The path of a command."""
    return shutil.which(name) or missing(f"{name} on PATH")


def require_module(name):
    try:
        return importlib.import_module(name)
    except ImportError:
        return missing(f"the Python module {name}")
