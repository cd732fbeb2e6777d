"""What a run has found: its totals, hints that explain failures, and the result that users receive."""
