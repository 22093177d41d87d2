"""A matcher's last step: hand over its mappings, and go on with the ones that are kept."""

from pathlib import Path

import ontomend

HERE = Path(__file__).parent
HOSPITAL, CARE = "http://example.org/hospital#", "http://example.org/care#"

mappings = [
    (HOSPITAL + "Person", CARE + "Human", "=", 0.93),
    (HOSPITAL + "Doctor", CARE + "Physician", "=", 0.88),
    (HOSPITAL + "Ward", CARE + "Ward", "=", 0.72),
]

repair = ontomend.repair(HERE / "source.ttl", HERE / "target.owl", mappings)

for source, target, relation, confidence in repair.kept:
    print("kept   ", source, relation, target, confidence)
for removal in repair.removed:
    source, target, relation, confidence = removal.mapping
    print("removed", source, relation, target, confidence)
print("proven coherent:", repair.verified)
