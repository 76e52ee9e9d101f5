"""Many solves in parallel, each of which becomes one row."""
