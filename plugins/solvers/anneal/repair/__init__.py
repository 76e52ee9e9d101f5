"""Annealing on timetables that keep every machine's rules and may break the jobs' precedences."""
