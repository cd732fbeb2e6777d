"""Angles whose cosines need too large a field, read as parameters with known values."""
