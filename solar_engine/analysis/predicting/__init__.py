"""Predicting new rows, with intervals."""
