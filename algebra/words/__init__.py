"""The free *-algebra: statements about matrices of every size, and what follows from them by algebra."""
