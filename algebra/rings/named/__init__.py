"""Z, Z[1/n], Q[t], R, C and Q_p, and the names by which people know them and the finite fields."""
