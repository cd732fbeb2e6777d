"""Results as theorems for Lean 4. The fixed Lean text is in the folder `text`."""
