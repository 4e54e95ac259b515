"""One visitor's table, settings and runs."""
