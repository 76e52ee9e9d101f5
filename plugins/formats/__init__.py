"""The built-in file formats, one plugin each."""
