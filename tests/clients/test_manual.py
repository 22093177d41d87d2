"""The code that docs/clients.md shows comes from the examples, which the other tests run."""

import re

import pytest

from tests.support.builds import ROOT

SOURCES = {
    "go": "go/example/*.go",
    "java": "java/example/src/main/java/*.java",
    "ts": "typescript/example/*.ts",
    "xml": "java/example/pom.xml",
}


def lines(text):
    return {line.strip() for line in text.splitlines()}


@pytest.mark.parametrize("language", SOURCES)
def test_every_line_that_is_shown_is_in_an_example(language):
    blocks = re.findall(rf"```{language}\n(.*?)```", (ROOT / "docs/clients.md").read_text(), re.S)
    examples = [file.read_text() for file in (ROOT / "clients").glob(SOURCES[language])]
    assert blocks
    for block in blocks:
        assert any(lines(block) <= lines(example) for example in examples), block
