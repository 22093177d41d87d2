"""The diagnoser service: the search for diagnoses, repairs, explanations and sessions."""
