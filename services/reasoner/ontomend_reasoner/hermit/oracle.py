"""Questions to HermiT about parts of axioms: from the cache, or of one strategy after another."""

import hashlib
import json
from collections.abc import Sequence
from itertools import count
from urllib.parse import quote, unquote

from ontomend_common import metrics
from ontomend_common.budget import Budget
from ontomend_common.cache import Cache
from ontomend_common.errors import Failure, Reason
from ontomend_reasoner.hermit.jobs import Answer, Ask, Job, Reply, Strategy
from ontomend_reasoner.hermit.pool import WorkerPool
from ontomend_reasoner.owl.functional import render, render_leaf
from ontomend_reasoner.owl.terms import OWL, Term
from ontomend_reasoner.parts import Part
from ontomend_reasoner.version import engine_version

_CALLS = metrics.counter("hermit_calls_total", "Times that HermiT was started on a set of axioms.")

_FIRST_PATIENCE = 0.3
_SHORTEST_TURN = 4.0
_LOAD_SECONDS_PER_BYTE = 1e-5


class NotDl(Exception):
    """HermiT will not take the axioms, for a restriction on properties that we did not see."""


class Oracle:
    """HermiT's answers for one call to the service."""

    def __init__(
        self, pool: WorkerPool, cache: Cache | None, strategies: list[Strategy], budget: Budget
    ) -> None:
        """`strategies` is the order to try them in. The last winner is moved to its front."""
        self._pool, self._cache, self._strategies, self._budget = pool, cache, strategies, budget
        self.questions = 0
        self.calls = 0
        """How many of the questions were not in the cache."""

    def unsatisfiable(
        self, parts: Sequence[Part], classes: Sequence[str], first_only: bool
    ) -> list[str] | None:
        """The classes that can have no instance, or None if the parts are inconsistent."""
        subjects = [_safe(name) for name in classes]
        answers = self._ask(parts, "satisfiable", subjects, False if first_only else None)
        if answers is None:
            return None
        return [name for name, answer in zip(classes, answers, strict=False) if not answer]

    def entailed(self, parts: Sequence[Part], conclusions: Sequence[Sequence[Term]]) -> list[bool]:
        """For each set of axioms, whether all of it follows."""
        subjects = ["\n".join(render(axiom, _leaf) for axiom in axioms) for axioms in conclusions]
        answers = self._ask(parts, "entailed", subjects)
        return [True] * len(subjects) if answers is None else [bool(each) for each in answers]

    def classes_of(self, parts: Sequence[Part], entities: Sequence[Term]) -> list[list[str]] | None:
        """The named classes above each of some classes, or of some individuals."""
        ask: Ask = "superclasses" if entities[0][0] == "Class" else "types"
        answers = self._ask(parts, ask, [_safe(iri) for _, iri in entities])
        if answers is None:
            return None
        return [list(map(unquote, each)) for each in answers if isinstance(each, list)]

    def _ask(
        self, parts: Sequence[Part], ask: Ask, subjects: list[str], stop_at: bool | None = None
    ) -> list[Answer] | None:
        self.questions += 1
        ontology = "\n".join(map(_text, parts))
        if self._cache is None:
            return self._compute(ontology, ask, subjects, stop_at)
        question = json.dumps([engine_version(), ask, subjects, stop_at]) + ontology
        key = "hermit:" + hashlib.sha256(question.encode()).hexdigest()
        if (stored := self._cache.get(key)) is not None:
            answers: list[Answer] | None = json.loads(stored)
            return answers
        answers = self._compute(ontology, ask, subjects, stop_at)
        self._cache.put(key, json.dumps(answers).encode())
        return answers

    def _compute(
        self, ontology: str, ask: Ask, subjects: list[str], stop_at: bool | None
    ) -> list[Answer] | None:
        """Give the strategies turns, which grow when all have stalled. No answer is asked twice."""
        self.calls += 1
        _CALLS.inc()
        answers: list[Answer] = []
        strategies, stalls = self._strategies.copy(), 0
        for turn in count():
            self._budget.check()
            rounds, place = divmod(stalls, len(strategies))
            patience = _FIRST_PATIENCE * 3**rounds
            job = Job(
                ontology=ontology,
                ask=ask,
                subjects=subjects[len(answers) :],
                stop_at=stop_at,
                strategy=strategies[place],
                patience=patience,
                seconds=_SHORTEST_TURN * (turn + 1),
            )
            limit = job["seconds"] + 3 * patience + len(ontology) * _LOAD_SECONDS_PER_BYTE
            reply = self._pool.run(job, limit, turn >= len(strategies), self._budget)
            _raise_on_error(reply)
            answers += reply["answers"]
            stalls += reply["stalled"]
            done = len(answers) == len(subjects) or (answers and answers[-1] is stop_at)
            if reply["consistent"] is False or (reply["consistent"] and done):
                break
        self._strategies[:] = strategies[place:] + strategies[:place]
        return answers if reply["consistent"] else None


def _raise_on_error(reply: Reply) -> None:
    match reply.get("error"):
        case "memory":
            message = "HermiT ran out of memory. Give the reasoner's workers a larger heap."
            raise Failure(Reason.OUT_OF_MEMORY, message)
        case "not DL":
            raise NotDl(unquote(reply["message"]))
        case "refused":
            message = f"HermiT cannot reason with these axioms: {unquote(reply['message'])}"
            raise Failure(Reason.UNSUPPORTED_AXIOM, message)


def _text(part: Part) -> str:
    part.text = part.text or render(part.axiom, _leaf)
    return part.text


def _leaf(term: Term) -> str:
    kind, name = term[:2]
    if kind == "Literal":
        return render_leaf(term)
    if kind == "AnonymousIndividual":
        return f"_:n{name.encode().hex()}"
    # HermiT would take a data property for the object property that shares its IRI.
    apart = "data:" if kind == "DataProperty" and not name.startswith(OWL) else ""
    return f"<{apart}{_safe(name)}>"


def _safe(iri: str) -> str:
    """An IRI that OWL API's parser can read, whatever was in it."""
    return quote(iri, safe=":/#?=&")
