"""Evidence on mappings from what the ontologies call their entities, and where they put them.

A matcher's confidence is a poor prior. `weigh` gives each mapping a support instead, and for those
that the evidence refutes, a reason in plain words. It does no I/O and no reasoning, and nothing in
it is fitted to a reference alignment. docs/refine.md states the rules.
"""

from ontomend_diagnoser.priors.candidates import NO_EVIDENCE, Refutation, Rule
from ontomend_diagnoser.priors.evidence import Evidence, weigh
from ontomend_diagnoser.priors.lexicon import Entry, Kind, Lexicon, Name
from ontomend_diagnoser.priors.words import local_name

__all__ = [
    "NO_EVIDENCE",
    "Entry",
    "Evidence",
    "Kind",
    "Lexicon",
    "Name",
    "Refutation",
    "Rule",
    "local_name",
    "weigh",
]
