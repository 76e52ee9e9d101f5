"""Checks a schedule against an instance. No solver shares this code."""
