"""From the statements of any notation to matrices of expression trees. It imports no particular notation."""
