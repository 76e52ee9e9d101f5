"""The ways in which a table holds routes and durations."""
