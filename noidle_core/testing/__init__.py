"""The conformance kit for solver authors."""
