from ontomend_diagnoser.alignments import Cell
from ontomend_diagnoser.alignments.quality import Quality, quality

REFERENCE = [Cell("a:1", "b:1"), Cell("a:2", "b:2", "<"), Cell("a:3", "b:3"), Cell("a:4", "b:4")]


def test_precision_recall_and_their_harmonic_mean():
    assert quality([Cell("a:1", "b:1"), Cell("a:1", "b:2")], REFERENCE) == Quality(0.5, 0.25, 1 / 3)


def test_a_mapping_counts_once_in_either_direction():
    cells = [Cell("a:1", "b:1", "=", 0.5), Cell("b:1", "a:1"), Cell("b:2", "a:2", ">")]
    assert quality(cells, REFERENCE) == Quality(1, 0.5, 2 / 3)


def test_the_relation_must_match_and_an_empty_side_scores_nothing():
    nothing = Quality(0, 0, 0)
    assert quality([Cell("a:2", "b:2", ">")], REFERENCE) == nothing
    assert quality([], REFERENCE) == quality(REFERENCE, []) == nothing


def test_what_the_reference_flags_is_neither_right_nor_wrong():
    reference = [Cell("a:1", "b:1"), Cell("a:2", "b:2", "?"), Cell("a:3", "b:3", "?")]
    assert quality([Cell("a:1", "b:1"), Cell("b:2", "a:2")], reference) == Quality(1, 1, 1)


def test_a_negated_row_is_no_mapping():
    assert (
        quality([*REFERENCE, Cell("a:1", "b:2", "Not skos:exactMatch")], REFERENCE).precision == 1
    )
