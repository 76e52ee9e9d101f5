"""Seeded random shops."""
