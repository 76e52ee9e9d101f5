"""The grammar of the notation, shipped as package data."""
