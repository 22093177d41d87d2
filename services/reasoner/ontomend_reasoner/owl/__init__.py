"""OWL 2 as plain Python values, and the syntaxes that it is read from and written to."""
