"""Verdicts on single algebras. At the time limit, what was found so far is kept."""
