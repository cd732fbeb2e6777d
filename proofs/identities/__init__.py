"""Users' own identities: for matrices of every size, and for given numbers, matrices and algebra elements."""
