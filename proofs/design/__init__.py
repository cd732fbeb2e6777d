"""Comparing codes, and tuning them: by a parameter or by a change of basis."""
