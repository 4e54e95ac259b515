"""Searches among sets of columns."""
