"""Lattices in a vector space over Q: membership, index, duals and reduction."""
