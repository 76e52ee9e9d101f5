"""Bytes, text and tables. Nothing here knows about shops."""
