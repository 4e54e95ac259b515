"""The classical searches."""
