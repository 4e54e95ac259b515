"""Words and tables on what a fitted model says: its effects, levels, periods and places."""
