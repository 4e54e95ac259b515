"""What may be wrong with a design: leaks, outliers and related rows."""
