"""What several solvers use. Nothing here is a solver, and nothing here imports one."""
