"""The best start times for given machine sequences. docs/algorithms.md gives the arguments."""
