"""Sums of squares and products: taking them from rows, adding them up, and selecting on them."""
