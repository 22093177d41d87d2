"""Debugging sessions, in which yes/no answers narrow the diagnoses down to one.

- The rules, with no I/O: `session` has every transition, `knowledge` says what outlives one, and
  `queries` and `scoring` choose what to ask.
- The reasoning: `problems` keeps problems open, `inquiry` finds the next query with the help of a
  `judge`, `answers` vets test cases and consults oracles, and `outcome` writes the result.
  The `debugger` puts these together.
- The calls: the `service` answers them in `messages`, the `repository` keeps `records` in a
  `store`, `searches` run in the background, and `snapshots` carry a session elsewhere.
"""
