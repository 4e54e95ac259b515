"""Analyses of a table: running the methods, then validating, questioning and using their models."""
