"""The commands of `noidle`."""
