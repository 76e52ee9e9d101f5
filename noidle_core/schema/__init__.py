"""What a shop, an objective, a schedule and a result are."""
