"""Slow work on other threads, and how a page waits for it."""
