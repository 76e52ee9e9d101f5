"""The conformance kit for solver authors."""

from noidle_core.testing.conformance import ConformanceError, check_solver

__all__ = ["ConformanceError", "check_solver"]
