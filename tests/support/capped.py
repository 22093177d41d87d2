"""Running a statement under a cap on memory and processor time, which the kernel enforces."""

import subprocess
import sys

import pytest

_PROGRAM = """
import resource, sys
resource.setrlimit(resource.RLIMIT_AS, ({megabytes} << 20, {megabytes} << 20))
resource.setrlimit(resource.RLIMIT_CPU, ({seconds}, {seconds}))
from ontomend_common.errors import Failure
content = sys.stdin.buffer.read()
try:
    {statement}
except Failure as failure:
    print(failure.reason.name, failure.message)
"""


def refusal_under_cap(statement, content, megabytes=200, seconds=10):
    """The reason and message with which one line of Python refuses the bytes `content`."""
    if sys.platform != "linux":
        pytest.skip("only Linux enforces a cap on memory")
    program = _PROGRAM.format(statement=statement, megabytes=megabytes, seconds=seconds)
    run = subprocess.run([sys.executable, "-c", program], input=content, capture_output=True)
    assert run.returncode == 0, run.stderr.decode()
    return run.stdout.decode()
