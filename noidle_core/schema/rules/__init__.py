"""What a plant adds to a plain shop, one rule to a file: the record that users write, and its arrays."""
