"""Conventions that would explain failures. A hint rests on a sample, and proves nothing."""
