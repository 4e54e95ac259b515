"""Parsing the text of cells as numbers, dates or missing values."""
