"""What all notations share: tokens, terms and the base class of the parsers."""
