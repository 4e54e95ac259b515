"""From results to words, tables and figures."""
