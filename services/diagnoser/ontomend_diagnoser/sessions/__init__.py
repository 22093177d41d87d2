"""Debugging sessions, in which yes/no answers narrow the diagnoses down to one."""
