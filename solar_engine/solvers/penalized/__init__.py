"""The lasso and its relatives."""
