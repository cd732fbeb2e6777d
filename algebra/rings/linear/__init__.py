"""Matrices over any of the rings, and the kernels that they compute with."""
