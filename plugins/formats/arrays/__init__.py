"""Finds the shop in a file of named arrays, whatever language they are written in."""
