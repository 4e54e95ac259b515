"""From an `Analysis` and a table to results."""
