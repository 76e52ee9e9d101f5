"""The moves. Each changes the plan under trial and touches the places that it has changed; it prices nothing.

A new one needs a file here, a branch in `kernel`, and a weight in each mix of `tuning`.
"""
