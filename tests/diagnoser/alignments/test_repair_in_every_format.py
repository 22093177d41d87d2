import json

import pytest

import ontomend
from ontomend_diagnoser.alignments import Format, read_alignment
from tests.support.examples import ALIGNMENT, SOURCE, TARGET


@pytest.mark.parametrize("format", Format)
def test_one_alignment_gives_the_same_repair_in_every_format(server, format):
    original = ALIGNMENT.read_bytes()
    alignment = read_alignment(original, "original")
    with ontomend.Client(server) as client:
        expected = client.repair(SOURCE, TARGET, original, report="json")
        repair = client.repair(SOURCE, TARGET, alignment.write(set(), format=format))
    removed = {cell for each in json.loads(expected.report)["removed"] for cell in each["cells"]}
    assert removed
    repaired = read_alignment(repair.alignment, "repaired")
    assert repaired.format is format
    assert repaired.cells == [cell for at, cell in enumerate(alignment.cells) if at not in removed]
