"""Facts about a shop or a schedule: verification, timing, bounds and proofs."""
