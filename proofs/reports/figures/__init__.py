"""One module for the picture of each kind of result. Names are drawn as plain text."""
