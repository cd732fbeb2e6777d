"""The compiled filter: sphere searches in floats that provably keep every exact minimiser.

Each computed cost is within `delta` of the exact metric plus a constant; docs/certification.md derives it.
"""
