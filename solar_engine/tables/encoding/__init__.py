"""From columns to terms and a matrix: learnt from some rows, and replayed on others."""
