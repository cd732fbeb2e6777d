"""What a run has found: its totals, and the result that users receive."""
