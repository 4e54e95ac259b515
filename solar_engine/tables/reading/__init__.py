"""Reading a file into a table."""

from solar_engine.tables.reading.files import read_bytes, read_table
from solar_engine.tables.reading.table import Dialect, Table

__all__ = ["Dialect", "Table", "read_bytes", "read_table"]
