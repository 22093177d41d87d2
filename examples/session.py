"""A debugging session, in which a function stands in for the person who knows the domain."""

from pathlib import Path

import ontomend

HERE = Path(__file__).parent
MENU = "http://example.org/menu#"
WRONG = f"SubClassOf(<{MENU}OatMilk> <{MENU}Milk>)"


def answer(query: ontomend.Query) -> bool:
    right = all(axiom.functional != WRONG for axiom in query.axioms)
    print(*(axiom.text for axiom in query.axioms), "-", "yes" if right else "no")
    return right


outcome = ontomend.debug(HERE / "faulty.ttl", answer=answer)

for axiom in outcome.diagnosis.axioms:
    print("at fault:", axiom.text)
