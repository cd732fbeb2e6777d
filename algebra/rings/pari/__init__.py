"""PARI as a searcher, in a second process so that it can be stopped.

`requests` has one typed function for each question; it, `client` and `processes` run in our process.
`server` runs in PARI's, with the operations of `fields`, `invariants`, `norms` and `slots`.
"""
