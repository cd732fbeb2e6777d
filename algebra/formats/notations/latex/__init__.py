"""LaTeX, read as it looks on the page."""
