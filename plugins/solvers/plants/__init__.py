"""What the solvers for plants share."""
