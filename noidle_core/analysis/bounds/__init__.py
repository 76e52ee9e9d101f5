"""What the core proves before any search: lower bounds, or that there is no schedule."""
