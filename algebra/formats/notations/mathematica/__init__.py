"""Mathematica, which has its own rules for names and lists as well as its own parser."""
