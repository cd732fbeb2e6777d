"""The compiled filter: sphere searches in floats that provably keep every exact minimiser.

Each computed cost is within `delta` of the exact metric plus a constant; docs/certification.md derives it.
An index is often made unsigned, which spares Numba the test for a negative one.
"""
