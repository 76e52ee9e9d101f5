"""One solve: which solvers run, what they share, and what may be concluded."""
