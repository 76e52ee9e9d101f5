"""Tabu search on the critical path, for job shops with or without choices in which most machines may idle."""
