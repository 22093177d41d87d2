"""The files of examples/, and what is known about them."""

from pathlib import Path

EXAMPLES = Path(__file__).parents[2] / "examples"
SOURCE, TARGET = EXAMPLES / "source.ttl", EXAMPLES / "target.owl"
ALIGNMENT, REFERENCE = EXAMPLES / "alignment.rdf", EXAMPLES / "reference.rdf"
FAULTY = EXAMPLES / "faulty.ttl"

HOSPITAL, CARE = "http://example.org/hospital#", "http://example.org/care#"
MENU = "http://example.org/menu#"

WRONG_MAPPINGS = {HOSPITAL + name for name in ("Resident", "Ward", "Discharge", "treats")}
"""The sources of the mappings that the reference lacks."""
WRONG_AXIOM = f"SubClassOf(<{MENU}OatMilk> <{MENU}Milk>)"


def is_right(query):
    """The answer of someone who knows the hospital, the care home and the café."""
    return not any(
        axiom.mapping.source in WRONG_MAPPINGS if axiom.mapping else axiom.functional == WRONG_AXIOM
        for axiom in query.axioms
    )
