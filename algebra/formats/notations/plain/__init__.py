"""Plain text: formulas as people type or paste them, and bare lists of numbers."""
