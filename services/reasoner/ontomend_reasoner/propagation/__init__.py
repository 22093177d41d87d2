"""Cheap refutation: derive what obviously follows from some axioms, and report the clashes.

It is sound and incomplete. Every clash is a real conflict, and finding none proves nothing.

- `rules` turns parts of axioms into Horn rules over concepts.
- `saturation` applies the rules, remembers why each fact holds, and can take steps back.
- `branching` tries out the cases of a union.
- `watch` tells which clashes break a requirement.
- `sieve` adds suspects one by one, and collects the conflicts.
"""
