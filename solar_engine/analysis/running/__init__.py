"""Running the methods of an `Analysis` on a table."""
