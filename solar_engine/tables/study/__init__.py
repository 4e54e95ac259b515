"""The study: the outcome, the rows that are used, and each column's role."""
