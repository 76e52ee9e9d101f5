"""Errors, limits, arrays and exact times, which every layer uses."""
