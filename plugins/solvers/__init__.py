"""The built-in solvers, one plugin each."""
