"""A receiver's equivalent channel, Gram matrix, R and metrics, against the exact ones."""
