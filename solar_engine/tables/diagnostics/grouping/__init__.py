"""Finding, from the values, the columns that label groups of rows or unordered codes."""
