"""The annealing of `anneal` for plants."""
