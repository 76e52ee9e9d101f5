"""The versioned JSON document of an instance. docs/instance.schema.json publishes its shape."""
