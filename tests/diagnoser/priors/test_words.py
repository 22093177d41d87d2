import pytest

from ontomend_diagnoser.priors.words import are_kin, is_identifier, local_name, words


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("hasFirstName", "1 name"),
        ("has_the_first_name", "1 name"),
        ("TPCMember", "tpc member"),
        ("URLs", "url"),
        ("Call_for_Papers", "call paper"),
        ("arteries", "artery"),
        ("addresses", "address"),
        ("Bowman's capsule", "bowman capsule"),
        ("lobule IX", "lobule 9"),
        ("hepatitis A", "hepatitis a"),
        ("Organisation", "organization"),
        ("oesophageal tumours", "esophageal tumor"),
        ("Résumé", "resume"),
        ("Статья", "статья"),
        ("isOf", "is of"),
        ("--", ""),
    ],
)
def test_a_name_comes_down_to_normalised_words(name, expected):
    assert " ".join(words(name)) == expected


@pytest.mark.parametrize("name", ["MA_0000007", "C12345", "Q42", "c-17-4096", "9f3ab2", "concept7"])
def test_a_code_is_told_from_a_name(name):
    assert is_identifier(name)


@pytest.mark.parametrize("name", ["Paper", "Co-author", "type_2_diabetes", "3DModel"])
def test_a_name_is_not_taken_for_a_code(name):
    assert not is_identifier(name)


@pytest.mark.parametrize(
    ("pair", "expected"),
    [
        ("esophagus esophageal", True),
        ("bladder gallbladder", True),
        ("5 5", True),
        ("cerebral cerebellar", False),
        ("male female", False),
    ],
)
def test_words_are_kin_if_they_have_a_long_stem_in_common(pair, expected):
    first, second = pair.split()
    assert are_kin(first, second) == are_kin(second, first) == expected


@pytest.mark.parametrize("iri", ["http://a/b#Paper", "http://a/Paper/", "urn:a:Paper"])
def test_the_local_name_is_the_last_part_of_an_iri(iri):
    assert local_name(iri) == "Paper"
