"""The largest tables that Solar takes."""

from solar_engine.errors import InputError

MOST_BYTES = 500 * 2**20
MOST_COLUMNS = 100_000
MOST_CELLS = 250_000_000


def check_bytes(n_bytes: int, what: str = "The file", most: int | None = None) -> None:
    most = most or MOST_BYTES
    if n_bytes > most:
        raise InputError(
            f"{what} is {-(-n_bytes // 2**20):,} MB, and the limit is {most // 2**20:,} MB. "
            "Save only the rows and columns that you need."
        )


def check_size(n_rows: int, n_columns: int) -> None:
    if n_columns > MOST_COLUMNS:
        raise InputError(
            f"The table has {n_columns:,} columns, and the limit is {MOST_COLUMNS:,}. "
            "Use fewer columns."
        )
    if n_rows * n_columns > MOST_CELLS:
        raise InputError(
            f"The table has {n_rows:,} rows by {n_columns:,} columns, and the limit is "
            f"{MOST_CELLS:,} cells. Use fewer rows or columns."
        )
