"""Soft output: proved enclosures of max-log and log-MAP LLRs, and verdicts on a detector's."""
