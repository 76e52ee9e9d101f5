"""Branch and bound for no-idle lines."""
