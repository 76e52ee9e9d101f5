"""Instances and schedules to and from files."""
