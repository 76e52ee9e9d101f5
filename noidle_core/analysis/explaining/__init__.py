"""What a plan says beyond its value: what has changed, why a job ends when it does, and what is busy."""
