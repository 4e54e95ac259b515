"""Getting back what a trip through JSON loses."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd


def read_numbers(record: Mapping[str, Any]) -> pd.DataFrame:
    index = pd.Index(record["index"], name="variable", dtype=str)
    return pd.DataFrame(
        {name: np.array(x, dtype=float) for name, x in record["columns"].items()}, index
    )


def with_tuples(value: Any) -> Any:
    """JSON turned every tuple into a list."""
    if isinstance(value, dict):
        return {key: with_tuples(item) for key, item in value.items()}
    return tuple(map(with_tuples, value)) if isinstance(value, list) else value
