"""The text formats that are rows of numbers."""
