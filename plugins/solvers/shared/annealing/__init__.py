"""Annealing on broken precedences, with every no-idle machine kept packed. `anneal` and `repair` drive it."""
