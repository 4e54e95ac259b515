"""The largest tables that Solar takes."""

from solar_engine.families import Family
from solar_engine.messages import Remedy, refusal
from solar_engine.problem.folds import WIDEST_GRAM
from solar_engine.runtime.memory import free_bytes
from solar_engine.runtime.threads import thread_count
from solar_engine.solvers.held_out import MOST_PREDICTIONS

MOST_BYTES = 500 * 2**20
MOST_COLUMNS = 100_000
MOST_CELLS = 250_000_000
MOST_PRODUCT_CELLS = 100_000_000  # one click can ask for these, and a run takes minutes well before
_WORTH_CHECKING = 2**28  # bytes
_N_FOLDS, _PENALTIES = 10, 100
_LOSS_COPIES = 3  # of a fold's predictions, while their losses are worked out
_PREPARED_COPIES = 4  # of the matrix, while it is built and checked
_GRAMS = 75  # matrices of columns by columns: each fold's two sides, for several sets of splits
# What is kept for each row (weights, residuals) and for each column (names, paths), in cells.
_CELLS_A_ROW, _CELLS_A_COLUMN = 6, 40


def check_bytes(n_bytes: int, what: str = "The file", most: int | None = None) -> None:
    most = most or MOST_BYTES
    if n_bytes > most:
        raise refusal(
            f"{what} is {-(-n_bytes // 2**20):,} MB, and the limit is {most // 2**20:,} MB. "
            "Save only the rows and columns that you need.",
            code="file-too-large",
        )


def check_size(n_rows: int, n_columns: int) -> None:
    if n_columns > MOST_COLUMNS:
        raise refusal(
            f"The table has {n_columns:,} columns, and the limit is {MOST_COLUMNS:,}. "
            "Use fewer columns.",
            code="table-too-large",
        )
    if n_rows * n_columns > MOST_CELLS:
        raise refusal(
            f"The table has {n_rows:,} rows by {n_columns:,} columns, and the limit is "
            f"{MOST_CELLS:,} cells. Use fewer rows or columns.",
            code="table-too-large",
        )


def check_products(n_rows: int, n_products: int) -> None:
    if n_rows * n_products > MOST_PRODUCT_CELLS:
        raise refusal(
            f"Those interactions make {n_products:,} columns. With {n_rows:,} rows the limit is "
            f"{MOST_PRODUCT_CELLS // n_rows:,}. Name fewer columns for interactions.",
            Remedy("Use no interactions", {"interactions": []}),
            code="too-many-products",
        )


def check_memory(n_rows: int, n_columns: int, family: Family) -> None:
    """Refuse a design that would not fit in memory, before its matrix is built.

    A system that runs out may end the process without a word.
    """
    needed = peak_bytes(n_rows, n_columns, family, thread_count(-1))
    if needed > _WORTH_CHECKING and needed > (free := free_bytes()):
        raise refusal(
            f"With its levels and products, the table has {n_rows:,} rows by {n_columns:,} "
            f"columns. Working on that takes about {needed / 2**30:.1f} GB of memory, and "
            f"{free / 2**30:.1f} GB is free. Use fewer rows or columns.",
            code="out-of-memory",
        )


def peak_bytes(n_rows: int, n_columns: int, family: Family, threads: int) -> float:
    """The memory that the default methods add, as `benchmarks/speed/memory.py` measures it."""
    matrix = 8 * (n_rows + _CELLS_A_COLUMN) * (n_columns + _CELLS_A_ROW)
    has_grams = n_columns <= min(n_rows, WIDEST_GRAM)
    prepared = _PREPARED_COPIES * matrix + has_grams * _GRAMS * 8 * n_columns**2
    if has_grams and family.is_least_squares:  # then no fit copies the rows
        return prepared
    n_folds = min(threads, _N_FOLDS)  # at a time, beside the fit on all rows
    fits = (1 + n_folds) * family.working_copies * matrix
    predictions = 8 * min(_PENALTIES * n_rows, MOST_PREDICTIONS)
    return prepared + fits + n_folds * _LOSS_COPIES * predictions
