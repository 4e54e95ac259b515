"""Letting columns bend in the tests: which ones, and what that choice costs their own tests."""
