"""Serving the app: starting it, telling visitors apart, and freeing their data."""
