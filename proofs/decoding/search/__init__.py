"""Finding the codewords of least metric: a compiled filter in floats, then exact arithmetic."""
