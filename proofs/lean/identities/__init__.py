"""The results of `prove` and `verify_identity` as theorems."""
