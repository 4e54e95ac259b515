"""Choosing each column's type and values where its cells can be read in several ways."""
