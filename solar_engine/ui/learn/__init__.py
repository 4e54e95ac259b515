"""The tour of the Learn page."""
