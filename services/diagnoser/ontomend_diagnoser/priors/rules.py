"""The rules that refute a mapping between two ontologies, and the support of those that stand.

An equivalence whose entities share no name is a *guess*. Each rule says in its docstring what it
refutes.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import Final

from ontomend_diagnoser.priors.candidates import SUPPORT_OF_FIT, Candidate, Refutation, Rule
from ontomend_diagnoser.priors.lexicon import Kind, Lexicon
from ontomend_diagnoser.priors.names import HALF_ALIKE, Names
from ontomend_diagnoser.priors.structure import (
    Fit,
    Side,
    fit_of_classes,
    fit_of_parents,
    overlap,
    stray_child,
)
from ontomend_diagnoser.priors.words import words

_BARELY_ALIKE: Final = 0.25
_MUCH_ALIKE: Final = 0.75
_PROPERTIES: Final = (Kind.OBJECT_PROPERTY, Kind.DATA_PROPERTY)


class Rules:
    """The rules for one pair of ontologies. It serves one alignment."""

    def __init__(self, left: Lexicon, right: Lexicon, names: Names) -> None:
        self._left, self._right, self._names = Side(left, right), Side(right, left), names

    def apply(self, candidates: Sequence[Candidate]) -> None:
        """Set the fit of each, and the refutation of those that a rule refutes."""
        equivalences = [each for each in candidates if each.relation == "="]
        properties = [each for each in equivalences if self._is_property(each)]
        others = [each for each in equivalences if not self._is_property(each)]

        for each in others:
            self._left.pair(each.x, each.y)
            self._right.pair(each.y, each.x)
        for each in others:
            each.fit = fit_of_parents(self._left, self._right, each.x, each.y)
            self._namesake(each)
        for each in properties:
            self._domain_and_range(each)
            if each.fit is not Fit.SAME:
                self._namesake(each)
        for each in candidates:
            if each.relation != "=":
                self._subsumption(each)
        self._rivals(equivalences)

        # The alignment itself shows how far its matcher can be trusted where names differ.
        guesses = [each for each in equivalences if not each.likeness.same]
        wrong = sum(bool(each.refutation) or each.fit.disagrees for each in guesses)
        # One slip says nothing of a short alignment.
        is_careful = 3 * (wrong - 1) <= len(guesses)
        for each in guesses:
            each.trusted = is_careful
            self._reconsider(each)
        if not is_careful:
            record = f"{wrong:,} of the alignment's {len(guesses):,} guesses look wrong"
            for each in candidates:
                self._weak_guess(each, record)
        self._rivals(equivalences)  # Again, since a mapping that has fallen is no rival.

    def _reconsider(self, guess: Candidate) -> None:
        """Judge a guess anew but for its rivals, now that its matcher's care is known."""
        rule = guess.refutation.rule if guess.refutation else None
        if rule is Rule.RIVAL or (rule is Rule.NAMESAKE and _is_plausible(guess)):
            guess.refutation = None
        elif rule is Rule.DOMAIN_OR_RANGE and guess.trusted and self._ends_overlap(guess):
            guess.refutation = None
            self._namesake(guess)
        if not (guess.refutation or self._is_property(guess)):
            self._out_of_place(guess)

    def _namesake(self, candidate: Candidate) -> None:
        """Its entities share no exact name, and one of them has a namesake in the other ontology.

        If they share a loose synonym, only an exact namesake is better than that.
        """
        if candidate.likeness.exact or candidate.refutation:
            return
        for side, entity, partner in self._ends(candidate):
            namesakes = side.namesakes(entity, loose=not candidate.likeness.same)
            iri, others = side.own.entries[entity].iri, side.other.entries
            if any(side.other.are_equivalent(each, partner) for each in namesakes):
                return
            # An entity that both ontologies import is not its own namesake.
            if rivals := [each for each in namesakes if others[each].iri != iri]:
                own, theirs = side.own.label(entity), side.other.label(min(rivals))
                which = "" if words(own) == words(theirs) else f" ({theirs})"
                reason = (
                    f"{own} has a namesake in {side.other.name}{which}, "
                    f"and that is not {side.other.label(partner)}"
                )
                candidate.refutation = Refutation(Rule.NAMESAKE, reason)
                return

    def _rivals(self, candidates: Sequence[Candidate]) -> None:
        """A guess that shares an entity with a mapping whose names are more alike."""
        best: dict[tuple[Side, int], tuple[Candidate, int]] = {}
        xs, ys = Counter(each.x for each in candidates), Counter(each.y for each in candidates)
        contested = [each for each in candidates if xs[each.x] + ys[each.y] > 2]
        self._narrower_rivals(contested)
        for each in sorted(contested, key=lambda each: -each.likeness.similarity):
            if not (each.refutation or each.likeness.same or _is_plausible(each)):
                for side, entity, partner in self._ends(each):
                    rival, other = best.get((side, entity), (each, partner))
                    if rival.likeness.similarity > each.likeness.similarity and not (
                        side.other.are_equivalent(other, partner)
                    ):
                        reason = (
                            f"{side.own.label(entity)} is also mapped to {side.other.label(other)},"
                            f" whose name is more like its own than {side.other.label(partner)} is"
                        )
                        each.refutation = Refutation(Rule.RIVAL, reason)
            if not each.refutation:
                for side, entity, partner in self._ends(each):
                    best.setdefault((side, entity), (each, partner))

    def _narrower_rivals(self, contested: Sequence[Candidate]) -> None:
        """Of two guesses whose partners only add words to an entity's name, the one further down.

        Their likeness differs just by how rare the added words are, which says nothing of whether
        "diabetes" is "diabetes mellitus" or "type 2 diabetes". The hierarchy does.
        """
        longer: defaultdict[tuple[Side, int], dict[int, Candidate]] = defaultdict(dict)
        for each in contested:
            if not (each.refutation or each.likeness.same):
                for side, entity, partner in self._ends(each):
                    if side.adds_words(entity, partner):
                        longer[side, entity][partner] = each
        for (side, entity), guesses in longer.items():
            other = side.other
            for partner, each in guesses.items():
                above = (a for a in other.ancestors(partner) if a in guesses)
                broader = [a for a in above if partner not in other.ancestors(a)]
                if broader and not _is_plausible(each):
                    reason = (
                        f"{side.own.label(entity)} is also mapped to {other.label(broader[-1])}, "
                        f"of which {other.label(partner)} is only one kind"
                    )
                    each.refutation = Refutation(Rule.RIVAL, reason)

    def _domain_and_range(self, candidate: Candidate) -> None:
        """Two properties whose domains or ranges are apart.

        One end that is apart is forgiven if the other is the same and the names are half alike.
        """
        ends = self._domains_and_ranges(candidate)
        fits = {end: self._fit_of_classes(*classes) for end, classes in ends.items()}
        candidate.fit = min(fits.values(), key=SUPPORT_OF_FIT.__getitem__)
        forgiven = Fit.SAME in fits.values() and candidate.likeness.similarity >= HALF_ALIKE
        if candidate.fit is Fit.APART and not forgiven:
            end = next(end for end, fit in fits.items() if fit is Fit.APART)
            left, right = self._left.own, self._right.own
            ours = " or ".join(map(left.label, ends[end][0]))
            theirs = " or ".join(map(right.label, ends[end][1]))
            reason = (
                f"The {end} of {left.label(candidate.x)} in {left.name} is {ours}, and that of "
                f"{right.label(candidate.y)} in {right.name} is {theirs}, which is not mapped to it"
            )
            candidate.refutation = Refutation(Rule.DOMAIN_OR_RANGE, reason)

    def _ends_overlap(self, candidate: Candidate) -> bool:
        """Whether two properties' domains or ranges are the same, and the other ends overlap."""
        ends = self._domains_and_ranges(candidate).values()
        return any(self._fit_of_classes(*end) is Fit.SAME for end in ends) and all(
            overlap(self._left, self._right, *end) for end in ends
        )

    def _out_of_place(self, guess: Candidate) -> None:
        """Two of three signs speak against a guess: its parents, its children, and its words."""
        signs = ["their parents do not correspond"] if guess.fit.disagrees else []
        if stray := stray_child(self._left, self._right, guess.x, guess.y):
            signs.append(stray)
        if len(signs) == 1 and (contrast := self._names.contrast(guess.x, guess.y)):
            signs.append(f"they {contrast}")
        if len(signs) == 2:
            x, y = self._left.own.label(guess.x), self._right.own.label(guess.y)
            reason = f"{x} and {y} share no name, {signs[0]}, and {signs[1]}"
            guess.refutation = Refutation(Rule.OUT_OF_PLACE, reason)

    def _weak_guess(self, candidate: Candidate, record: str) -> None:
        """Little speaks for it, and more than a third of the alignment's guesses look wrong."""
        if not candidate.refutation and (weakness := self._weakness(candidate)):
            x, y = self._left.own.label(candidate.x), self._right.own.label(candidate.y)
            reason = f"{x} and {y} {weakness}, and {record}"
            candidate.refutation = Refutation(Rule.WEAK_GUESS, reason)

    def _weakness(self, guess: Candidate) -> str:
        similarity, fits = guess.likeness.similarity, guess.fit is Fit.SAME
        if guess.relation != "=":
            return "" if fits or guess.likeness.nested else "show no sign of a subsumption"
        if guess.likeness.same:
            return ""
        is_property = self._is_property(guess)
        if similarity < (_BARELY_ALIKE if is_property and fits else HALF_ALIKE):
            return "have unlike names"
        if similarity < _MUCH_ALIKE and not (is_property or fits or guess.likeness.nested):
            return "have only partly alike names and no parents in common"
        return self._names.contrast(guess.x, guess.y)

    def _subsumption(self, candidate: Candidate) -> None:
        """A subsumption whose broader entity lies below a namesake of the narrower."""
        ends = [*self._ends(candidate)]
        (side, narrow, broad), (opposite, _, _) = ends if candidate.relation == "<" else ends[::-1]
        if side.lies_below(narrow, broad) or opposite.lies_above(broad, narrow):
            candidate.fit = Fit.SAME
        elif not side.namesakes(narrow).isdisjoint(side.other.ancestors(broad)):
            reason = (
                f"{side.own.label(narrow)} has a namesake in {side.other.name}, "
                f"and that is broader than {side.other.label(broad)}, not narrower"
            )
            candidate.refutation = Refutation(Rule.NAMESAKE, reason)

    def _domains_and_ranges(
        self, candidate: Candidate
    ) -> dict[str, tuple[Sequence[int], Sequence[int]]]:
        x, y = self._left.own.entries[candidate.x], self._right.own.entries[candidate.y]
        ends = {"domain": (x.domains, y.domains)}
        if x.kind is Kind.OBJECT_PROPERTY:
            ends["range"] = x.ranges, y.ranges
        return ends

    def _fit_of_classes(self, xs: Sequence[int], ys: Sequence[int]) -> Fit:
        fit = fit_of_classes(self._left, self._right, xs, ys)
        if fit is Fit.APART and len(xs) == len(ys) == 1:
            likeness = self._names.likeness(xs[0], ys[0])
            if likeness is None or likeness.similarity >= HALF_ALIKE:
                return Fit.UNKNOWN
        return fit

    def _ends(self, candidate: Candidate) -> Iterator[tuple[Side, int, int]]:
        """The mapping as each ontology sees it: the side, its own entity, and the partner."""
        yield self._left, candidate.x, candidate.y
        yield self._right, candidate.y, candidate.x

    def _is_property(self, candidate: Candidate) -> bool:
        return self._left.own.entries[candidate.x].kind in _PROPERTIES


def _is_plausible(guess: Candidate) -> bool:
    """Whether a careful matcher had reason enough for a guess, despite a namesake or a rival."""
    return guess.trusted and guess.fit is Fit.SAME and guess.likeness.similarity >= HALF_ALIKE
