"""Rings that need not be fields, and are finite or of finite dimension: Artin rings and Z/n."""
