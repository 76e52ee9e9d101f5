"""The JSON formats of other projects."""
