import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ontomend_diagnoser.priors import Entry, Kind, Lexicon, Name, Rule, weigh
from tests.support.lexicons import BOTH, A, B, claim, claims, lexicon, reason, refuted

OWL = "http://www.w3.org/2002/07/owl#"


class TestMappingsWithoutMeaning:
    def test_an_unknown_entity_is_refuted(self):
        assert refuted(BOTH, "Paper=Paper Ghost=Hotel") == {"Ghost=Hotel": Rule.UNKNOWN_ENTITY}

    def test_kinds_must_agree(self):
        assert reason(BOTH, "title=Hotel") == "title is a data property, and Hotel is a class"

    def test_the_built_in_vocabulary_is_not_mapped(self):
        thing = f"{OWL}Thing", f"{OWL}Thing", "="
        assert weigh(BOTH, [thing]).refutations[thing].rule is Rule.BUILT_IN

    def test_a_punned_iri_is_taken_for_the_kind_that_fits(self):
        punned = Lexicon("a", [Entry("a#Paper", Kind.INDIVIDUAL), Entry("a#Paper", Kind.CLASS)])
        assert not refuted([punned, B], "Paper=Paper")


class TestSupport:
    def test_it_follows_the_names(self):
        ordered = claims("Paper=Paper Chairman=Chair Trip=Excursion Paper=Poster")
        support = [weigh(BOTH, ordered).support[each] for each in ordered]
        assert support == sorted(set(support), reverse=True)

    def test_a_homonym_has_less_than_the_guesses_of_a_careful_alignment(self):
        left = lexicon("a", "Person Place Event Ward<Place Visit<Event Nurse<Person")
        right = lexicon("b", "Human Location Event Client<Human Ward<Client Nurse<Human")
        support = weigh([left, right], claims("Person=Human Place=Location Ward=Ward")).support
        assert support[claim("Ward=Ward")] < support[claim("Place=Location")]

    def test_parents_and_wholes_that_correspond_raise_it(self):
        left = lexicon("a", "Arm Leg Hand/Arm Foot/Leg")
        right = lexicon("b", "Arm Leg Hand/Arm Foot/Arm")
        support = weigh([left, right], claims("Hand=Hand Foot=Foot")).support
        assert support[claim("Hand=Hand")] > support[claim("Foot=Foot")]


def coded(name, language, labels):
    names = {f"C{n:03}": [Name(each, language)] for n, each in enumerate(labels.split()) if each}
    return lexicon(name, "C000 C001 C002", **names)


class TestNamesThatSayNothing:
    ENGLISH = coded("a", "en", "paper author review")
    TEXT = "C000=C000 C001=C001 C002=C002 C999=C000"

    @pytest.mark.parametrize(
        ("right", "why"),
        [
            (coded("b", "", ""), "most mapped entities of b have no name but a code"),
            (coded("b", "", "C000 C001 C002"), "most mapped entities of b have no name but a code"),
            (coded("b", "de", "Beitrag Autor Review"), 'a is in the language "en", and b in "de"'),
            (
                coded("b", "", "Beitrag Verfasser Gutachten"),
                "a and b have few words in common, as two languages do",
            ),
        ],
    )
    def test_nothing_is_refuted_and_the_cause_is_given(self, right, why):
        evidence = weigh([self.ENGLISH, right], claims(self.TEXT))
        assert (evidence.is_silent, evidence.silences, evidence.refutations) == (True, [why], {})
        assert len(set(evidence.support.values())) == 1

    def test_a_regional_tag_or_none_is_the_same_language(self):
        for language in "en-gb", "":
            right = coded("b", language, "author paper review")
            assert refuted([self.ENGLISH, right], "C000=C000")

    def test_untagged_names_are_in_the_language_whose_words_they_have(self):
        left, right = coded("a", "de", "Autor Beitrag Raum"), coded("b", "", "Beitrag Autor Raum")
        assert refuted([left, right], "C000=C000")

    def test_a_second_label_gives_a_language_in_common(self):
        right = lexicon("b", "C000", C000=[Name("Autor", "de"), Name("author", "en")])
        assert refuted([self.ENGLISH, right], "C000=C000")

    def test_an_entity_without_a_name_is_left_alone_among_those_with_names(self):
        right = lexicon("b", "Paper Person Event C123")
        assert not refuted([A, right], "Person=Person Event=Event Paper=C123")

    def test_mappings_within_one_ontology_have_no_evidence(self):
        assert weigh([A], [claim("Paper=Slides", right="a")]).is_silent


class TestNetworks:
    def test_each_pair_of_ontologies_is_weighed_by_itself(self):
        third = lexicon("c", "Speaker Person Event")
        text = [claim("Chairman=Chair"), claim("Chairman=Speaker", right="c")]
        assert not weigh([A, B, third], text).refutations

    def test_a_pair_whose_names_say_nothing_does_not_silence_the_others(self):
        text = [claim("Paper=Poster"), claim("Paper=C000", right="c")]
        evidence = weigh([A, B, coded("c", "", "")], text)
        assert ([*evidence.refutations], len(evidence.silences)) == (text[:1], 1)
        assert not evidence.is_silent


def test_the_order_of_the_ontologies_does_not_matter_however_many_names_there_are():
    left, right = ([Name(f"{word} {n}") for n in range(30)] for word in ("moon", "sun"))
    first = lexicon("a", "Heart C001", C001=[Name("mitral valve"), *left])
    second = lexicon("b", "Heart C001", C001=[*right, Name("mitral valve leaf")])
    mappings = claims("Heart=Heart C001=C001")
    assert weigh([first, second], mappings).support == weigh([second, first], mappings).support


ANY_CLAIMS = st.lists(
    st.tuples(
        st.sampled_from([each.iri for each in A.entries]),
        st.sampled_from([each.iri for each in B.entries]),
        st.sampled_from("===<>"),
    ),
    max_size=15,
)


@settings(derandomize=True, max_examples=60, deadline=None)
@given(ANY_CLAIMS)
def test_neither_order_nor_direction_matters(some):
    turned = {(s, t, r): (t, s, {"<": ">", ">": "<"}.get(r, r)) for s, t, r in some}
    first, second = weigh(BOTH, some), weigh([B, A], reversed(turned.values()))
    assert {turned[each] for each in first.refutations} == second.refutations.keys()
    assert {turned[each]: value for each, value in first.support.items()} == second.support
    assert all(0 < value < 1 for value in first.support.values())
