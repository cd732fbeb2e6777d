"""From text to values: expressions, and the names of fields."""
