import pytest

from benchmarks.cases import all_cases
from benchmarks.judge import Judge
from tests.support.needs import require_tool


@pytest.fixture(scope="session")
def cases(data):
    return {case.name: case for case in all_cases(data)}


@pytest.fixture(scope="package")
def judge():
    require_tool("Konclude")
    require_tool("javac")  # Only a JDK's `java` runs a source file.
    with Judge() as judge:
        yield judge
