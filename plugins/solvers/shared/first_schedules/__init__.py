"""Where the searches begin."""
