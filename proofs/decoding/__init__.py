"""Certifying that decisions are maximum-likelihood.

A `Judge` takes frames from `input` through `search`, by way of `running`. A `Ledger` adds its verdicts up in
`totals`. What users call is built on these two: `certifier`, `runs` and `simulation`.
"""

# It records the sources before any of them is loaded.
from proofs.decoding import fingerprint as fingerprint
