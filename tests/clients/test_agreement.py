"""The Java, Go and TypeScript examples get the results and errors that the Python client gets."""

from dataclasses import dataclass

import pytest

import ontomend
from tests.support.builds import attempt, succeed
from tests.support.examples import ALIGNMENT, SOURCE, TARGET, WRONG_MAPPINGS, is_right


@dataclass(frozen=True)
class Dialogue:
    """What an example should print and write, when it is given these answers."""

    answers: str
    printed: list[str]
    written: bytes


@pytest.fixture(params=["java", "go", "typescript"])
def example(request):
    return request.getfixturevalue(f"{request.param}_example")


@pytest.fixture(scope="module")
def dialogue(python):
    """A repair, and a session that is answered truthfully."""
    answers, asked = [], []

    def answer(query):
        [axiom] = query.axioms
        asked.append(axiom)
        answers.append(is_right(query))
        return answers[-1]

    repair = python.repair(SOURCE, TARGET, ALIGNMENT)
    outcome = python.debug(SOURCE, TARGET, alignment=ALIGNMENT, answer=answer)
    assert repair.removed
    assert outcome.ending == "one_diagnosis"
    assert answers
    assert {axiom.mapping.source for axiom in outcome.diagnosis.axioms} <= WRONG_MAPPINGS
    return Dialogue(
        "".join("y\n" if yes else "n\n" for yes in answers),
        [
            *(f"removed: {removal.axiom.text}" for removal in repair.removed),
            "verified: true",
            *(f"true? [y/n] {axiom.text}" for axiom in asked),
            *(f"wrong: {axiom.text}" for axiom in outcome.diagnosis.axioms),
        ],
        repair.alignment,
    )


def test_a_repair_and_a_session_end_alike(example, dialogue, server, tmp_path):
    out = tmp_path / "out.rdf"
    printed = succeed(*example, server, SOURCE, TARGET, ALIGNMENT, out, input=dialogue.answers)
    assert printed.splitlines() == dialogue.printed
    assert out.read_bytes() == dialogue.written


def test_bad_input_gets_the_same_reason_and_message(example, python, server, tmp_path):
    broken, out = tmp_path / "broken.owl", tmp_path / "out.rdf"
    broken.write_bytes(TARGET.read_bytes()[:600])
    with pytest.raises(ontomend.InputError) as expected:
        python.repair(SOURCE, broken, ALIGNMENT)
    assert expected.value.reason == "UNREADABLE_DOCUMENT"

    done = attempt(*example, server, SOURCE, broken, ALIGNMENT, out, input="")
    message = str(expected.value).replace(str(broken), broken.name)
    assert done.returncode == 2
    assert done.stderr.endswith(f"UNREADABLE_DOCUMENT: {message}\n")
    assert not out.exists()


def test_files_may_be_larger_than_a_default_grpc_message(example, server, tmp_path):
    large, out = tmp_path / "large.rdf", tmp_path / "out.rdf"
    comments = f"<!-- {'x' * 1000} -->\n" * 5000
    large.write_text(ALIGNMENT.read_text().replace("<Alignment>", "<Alignment>" + comments))
    succeed(*example, server, SOURCE, TARGET, large, out, input="")
    assert out.stat().st_size > 4 * 2**20
