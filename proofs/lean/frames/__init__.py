"""Theorems on selected frames: a decision is maximum-likelihood, or a named codeword is better."""
