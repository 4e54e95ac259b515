"""From a sheet of a workbook to a grid of cells."""
