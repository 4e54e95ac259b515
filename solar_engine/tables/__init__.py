"""From a file to a DataFrame to a design matrix, with a note on each decision."""
