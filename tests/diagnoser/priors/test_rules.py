from itertools import combinations
from typing import ClassVar

import pytest

from ontomend_diagnoser.priors import Entry, Kind, Lexicon, Name, Rule
from tests.support.lexicons import BOTH, A, lexicon, reason, refuted

CARELESS = "Paper=Poster Person=Agent Slides=Room Banquet=Chair "


class TestNamesake:
    def test_it_refutes_a_mapping_to_another_entity(self):
        assert reason(BOTH, "Paper=Poster") == "Paper has a namesake in b, and that is not Poster"

    def test_it_counts_on_either_side(self):
        assert refuted(BOTH, "Slides=Paper") == {"Slides=Paper": Rule.NAMESAKE}

    def test_a_synonym_makes_a_namesake_and_is_named_in_the_reason(self):
        left = lexicon("a", "Car Bus", Car=[Name("car"), Name("automobile")])
        right = lexicon("b", "Automobile Truck Bus")
        expected = "car has a namesake in b (Automobile), and that is not Truck"
        assert reason([left, right], "Bus=Bus Car=Truck") == expected

    def test_an_exact_namesake_beats_a_loose_synonym_and_a_loose_one_does_not(self):
        loose = [Name("hoof"), Name("foot", exact=False)]
        left = lexicon("a", "Foot")
        assert refuted([left, lexicon("b", "Foot Hoof", Hoof=loose)], "Foot=Hoof")
        assert not refuted([left, lexicon("b", "Paw Hoof", Hoof=loose, Paw=loose)], "Foot=Hoof")

    def test_one_that_is_equivalent_to_the_partner_is_no_objection(self):
        right = lexicon("b", "Paper<Article Article<Paper Person Event")
        assert not refuted([A, right], "Paper=Article")

    def test_one_of_another_kind_is_no_objection(self):
        assert not refuted([A, lexicon("b", "Article paper: Person Event")], "Paper=Article")

    def test_an_entity_that_both_ontologies_have_is_not_its_own_namesake(self):
        entries = [Entry(iri, Kind.CLASS) for iri in ("a#Paper", "b#Article", "b#Person")]
        assert not refuted([A, Lexicon("b", entries)], "Paper=Article")

    def test_a_name_that_many_share_makes_no_namesake(self):
        papers = [Entry(f"b#{n}", Kind.CLASS, [Name("paper")]) for n in range(11)]
        right = Lexicon("b", [*papers, Entry("b#Article", Kind.CLASS)])
        assert not refuted([A, right], "Paper=Article")

    def test_half_alike_names_under_the_same_parent_are_spared_in_a_careful_alignment(self):
        right = lexicon("b", "Document Paper<Document FullPaper<Document Hotel Room<Hotel Agent")
        assert not refuted([A, right], "Paper=FullPaper")
        careless = "Paper=FullPaper Slides=Room Trip=Room Banquet=Room Document=Agent"
        assert refuted([A, right], careless)["Paper=FullPaper"] is Rule.NAMESAKE


class TestRival:
    def test_the_more_alike_names_win(self):
        assert reason(BOTH, "Chairman=Chair Chairman=Delegate") == (
            "Chairman is also mapped to Chair, whose name is more like its own than Delegate is"
        )

    def test_mappings_between_the_same_names_may_share_an_entity(self):
        right = lexicon("b", "Paper Article", Article=[Name("article"), Name("papers")])
        assert not refuted([A, right], "Paper=Paper Paper=Article")

    def test_of_two_that_add_words_to_a_name_the_broader_wins(self):
        left = lexicon("a", "Diabetes")
        right = lexicon("b", "DiabetesMellitusSyndrome MildDiabetes<DiabetesMellitusSyndrome")
        mappings = "Diabetes=DiabetesMellitusSyndrome Diabetes=MildDiabetes"
        assert refuted([left, right], mappings) == {"Diabetes=MildDiabetes": Rule.RIVAL}

    def test_being_broader_does_not_make_up_for_an_unlike_name(self):
        left, right = lexicon("a", "Diabetes"), lexicon("b", "Disease MildDiabetes<Disease")
        found = refuted([left, right], "Diabetes=Disease Diabetes=MildDiabetes")
        assert found == {"Diabetes=Disease": Rule.RIVAL}

    def test_a_rival_that_is_refuted_itself_does_not_count(self):
        found = refuted(BOTH, "Paper=PaperAuthor Attendee=PaperAuthor")
        assert found == {"Paper=PaperAuthor": Rule.NAMESAKE}


class TestDomainAndRange:
    def test_equal_names_do_not_make_up_for_them(self):
        assert reason(BOTH, "writtenBy=writtenBy") == (
            "The domain of writtenBy in a is Review, and that of writtenBy in b is Poster, "
            "which is not mapped to it"
        )

    def test_a_mapping_of_the_domains_or_of_a_parent_is_enough(self):
        left = lexicon("a", "Article title:Article")
        right = lexicon("b", "Paper Poster<Paper title:Poster")
        assert refuted([left, right], "title=title")
        assert not refuted([left, right], "Article=Poster title=title")
        assert not refuted([left, right], "Article=Paper title=title")

    def test_every_member_of_a_union_must_fit(self):
        assert refuted(BOTH, "email=email") == {"email=email": Rule.DOMAIN_OR_RANGE}

    def test_a_domain_that_is_not_stated_is_no_objection(self):
        assert not refuted(BOTH, "note=note")

    def test_one_end_is_forgiven_if_the_other_fits_and_the_names_are_alike(self):
        assert not refuted(BOTH, "cites=cites")
        assert refuted(BOTH, "cites=reviewWrittenBy")

    def test_a_careful_alignment_is_forgiven_one_end_that_only_overlaps(self):
        left = lexicon("a", "Person Paper Hotel Room Trip reads:Person>Paper")
        right = lexicon("b", "Person Paper Hotel Tool judges:Person|Tool>Paper owns:Hotel>Paper")
        assert not refuted([left, right], "reads=judges")
        assert refuted([left, right], "reads=owns") == {"reads=owns": Rule.DOMAIN_OR_RANGE}
        careless = "Hotel=Tool Room=Paper Trip=Hotel reads=judges"
        assert refuted([left, right], careless)["reads=judges"] is Rule.DOMAIN_OR_RANGE

    @pytest.mark.parametrize(("better", "rule"), [("reads", Rule.NAMESAKE), ("reader", Rule.RIVAL)])
    def test_that_does_not_forgive_it_a_namesake_or_a_rival(self, better, rule):
        left = lexicon("a", "Person Paper reads:Person>Paper")
        right = lexicon("b", f"Person Paper Tool judges:Person|Tool>Paper {better}:Person>Paper")
        assert refuted([left, right], f"reads={better} reads=judges") == {"reads=judges": rule}

    def test_ends_that_fit_outweigh_a_namesake(self):
        assert not refuted(BOTH, "writtenBy=reviewWrittenBy")


class TestOutOfPlace:
    """Each case changes one thing about LargeValve = SmallValve."""

    SHARED = "Heart Vein Cusp/Tube Flap Tube "
    CONTRAST = " LargeTube<Tube SmallTube<Tube"
    SIGNS: ClassVar = {
        "parent": ("Vein", "their parents do not correspond"),
        "child": (
            "Cusp/LargeValve",
            "Cusp goes with LargeValve in a, but not with SmallValve in b",
        ),
        "others": (CONTRAST, "they differ as LargeTube and SmallTube do in b"),
    }

    def lexicons(self, parent="Heart", child="", others="", **names):
        left = lexicon("a", f"{self.SHARED} LargeValve/Heart {child}")
        return [left, lexicon("b", f"{self.SHARED} SmallValve/{parent} {others}", **names)]

    @pytest.mark.parametrize("signs", [*combinations(SIGNS, 2)], ids=" and ".join)
    def test_any_two_signs_refute_a_guess(self, signs):
        lexicons = self.lexicons(**{sign: self.SIGNS[sign][0] for sign in signs})
        why = ", and ".join(self.SIGNS[sign][1] for sign in signs)
        expected = f"LargeValve and SmallValve share no name, {why}"
        assert reason(lexicons, "LargeValve=SmallValve") == expected

    @pytest.mark.parametrize("sign", SIGNS)
    def test_one_sign_does_not(self, sign):
        assert not refuted(self.lexicons(**{sign: self.SIGNS[sign][0]}), "LargeValve=SmallValve")

    def test_a_child_whose_counterpart_has_no_parent_is_no_sign(self):
        assert not refuted(self.lexicons("Vein", "Flap/LargeValve"), "LargeValve=SmallValve")

    def test_a_guess_that_is_out_of_place_is_no_rival(self):
        lexicons = self.lexicons("Vein", others=f"{self.CONTRAST} Gate/Heart")
        found = refuted(lexicons, "LargeValve=SmallValve LargeValve=Gate")
        assert found["LargeValve=SmallValve"] is Rule.OUT_OF_PLACE
        assert found.get("LargeValve=Gate") is not Rule.RIVAL

    @pytest.mark.parametrize("others", ["Cusp/SmallValve", "Flap/SmallValve Cusp/Flap"])
    def test_a_child_that_is_anywhere_below_the_other_is_no_sign(self, others):
        lexicons = self.lexicons("Vein", "Cusp/LargeValve", others)
        assert not refuted(lexicons, "LargeValve=SmallValve")

    def test_words_are_not_told_apart_if_one_entity_goes_by_both(self):
        flap = [Name("large flap"), Name("small flap")]
        lexicons = self.lexicons("Vein", others=self.CONTRAST, Flap=flap)
        assert not refuted(lexicons, "LargeValve=SmallValve")

    @pytest.mark.parametrize(
        ("ours", "theirs", "others"),
        [
            ("IntestineWall", "IntestinalWall", "IntestineTube IntestinalTube"),
            ("Large", "Small", CONTRAST),
            ("LargeValve", "SmallValve", "Large Small"),
        ],
        ids=["forms of one word", "no word in common", "told apart by no phrase"],
    )
    def test_these_words_are_no_sign(self, ours, theirs, others):
        left = lexicon("a", f"{self.SHARED} {ours}/Heart")
        right = lexicon("b", f"{self.SHARED} {theirs}/Vein {others}")
        assert not refuted([left, right], f"{ours}={theirs}")

    def test_the_same_name_outweighs_any_signs(self):
        left = lexicon("a", f"{self.SHARED} Valve/Heart Cusp/Valve")
        assert not refuted([left, lexicon("b", f"{self.SHARED} Valve/Vein")], "Valve=Valve")


class TestWeakGuess:
    def test_unlike_names_stand_in_a_careful_alignment(self):
        assert not refuted(BOTH, "Trip=Excursion Attendee=Delegate Chairman=Chair")

    def test_one_slip_does_not_make_an_alignment_careless(self):
        assert [*refuted(BOTH, "Paper=Poster Trip=Excursion")] == ["Paper=Poster"]

    def test_they_fall_in_a_careless_one(self):
        assert reason(BOTH, CARELESS + "Trip=Excursion") == (
            "Trip and Excursion have unlike names, and 4 of the alignment's 5 guesses look wrong"
        )

    def test_partly_alike_names_then_need_the_same_parents_or_the_same_head(self):
        found = refuted(BOTH, CARELESS + "Author=PaperAuthor WelcomeTalk=WelcomeDesk Event=Event")
        assert found["WelcomeTalk=WelcomeDesk"] is Rule.WEAK_GUESS
        assert not found.keys() & {"Author=PaperAuthor", "Event=Event"}

    def test_words_that_an_ontology_tells_apart_are_then_enough(self):
        left = lexicon("a", "Person Event Paper Trip Slides Banquet MainTrackChair<Person")
        right = lexicon(
            "b", "Person Event Paper Hotel Room SideTrackChair<Person MainRoom SideRoom"
        )
        guess = "MainTrackChair=SideTrackChair"
        assert not refuted([left, right], guess)
        assert reason([left, right], f"Trip=Paper Slides=Event Paper=Hotel {guess}") == (
            "MainTrackChair and SideTrackChair differ as MainRoom and SideRoom do in b, "
            "and 3 of the alignment's 4 guesses look wrong"
        )

    def test_parents_are_not_apart_where_an_ontology_states_none(self):
        flat = lexicon("b", "Person Event Delegate Excursion Dinner Host")
        text = "Attendee=Delegate Trip=Excursion Banquet=Dinner Chairman=Host"
        assert not refuted([A, flat], text)


class TestSubsumptions:
    @pytest.mark.parametrize("text", ["Paper<Document", "Paper>Poster", "Trip<Event"])
    def test_a_namesake_is_no_objection(self, text):
        assert not refuted(BOTH, text)
        assert text not in refuted(BOTH, CARELESS + text)

    @pytest.mark.parametrize("text", ["Paper<Poster", "Paper>Document"])
    def test_one_that_is_upside_down_is_refuted(self, text):
        assert refuted(BOTH, text) == {text: Rule.NAMESAKE}

    def test_one_that_nothing_bears_out_falls_only_in_a_careless_alignment(self):
        assert not refuted(BOTH, "Trip<Hotel")
        assert refuted(BOTH, CARELESS + "Trip<Hotel")["Trip<Hotel"] is Rule.WEAK_GUESS
