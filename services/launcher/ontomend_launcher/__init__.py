"""Starts the reasoner, the diagnoser or both: the only package that imports the two."""
