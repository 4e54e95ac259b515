"""Formulas for computed columns and filters. They are parsed here, and never run as code.

A row's result depends on that row alone, so nothing leaks between folds and new rows replay it.
"""
