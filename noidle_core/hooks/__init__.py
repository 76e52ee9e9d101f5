"""All that a plugin's author meets."""
