"""Solar and its relatives."""
