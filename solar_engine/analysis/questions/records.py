"""Writing an answer's record for a saved file, and restoring what a trip through JSON loses."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd


def with_keys(record: Mapping[str, Any], **keys: str) -> dict[str, Any]:
    """An answer's fields, with some of them under the other keys that saved files use."""
    return {keys.get(name, name): value for name, value in record.items()}


def read_numbers(record: Mapping[str, Any]) -> pd.DataFrame:
    index = pd.Index(record["index"], name="variable", dtype=str)
    return pd.DataFrame(
        {name: np.array(x, dtype=float) for name, x in record["columns"].items()}, index
    )


def with_tuples(value: Any) -> Any:
    """A value from JSON, with every list in it turned back into a tuple."""
    if isinstance(value, dict):
        return {key: with_tuples(item) for key, item in value.items()}
    return tuple(map(with_tuples, value)) if isinstance(value, list) else value
