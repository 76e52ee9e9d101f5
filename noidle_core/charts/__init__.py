"""Every picture of a schedule."""
