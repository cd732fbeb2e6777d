"""Functions of parameters and angles, their square roots, and where they vanish."""
