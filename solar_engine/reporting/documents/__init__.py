"""What users take away. Each format renders the one outline of `outline.py`."""
