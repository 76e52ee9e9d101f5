"""Tabu search on the critical path, for shops in which most machines may idle."""
