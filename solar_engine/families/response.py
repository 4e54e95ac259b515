"""The observed response of each row, as the families' losses take it."""

from dataclasses import dataclass, replace
from typing import Any, Self, TypeVar

import numpy as np

from solar_engine.runtime.arrays import Floats


@dataclass(frozen=True, eq=False)
class Response:
    """The response, one value a row. A family adds a field for anything else, such as events."""

    values: Floats

    def __len__(self) -> int:
        return len(self.values)

    def __getitem__(self, rows: Any) -> Self:
        """The response in the given rows, with each of its arrays indexed alike."""
        return replace(self, **{name: array[rows] for name, array in self._arrays.items()})

    @property
    def is_constant(self) -> bool:
        return all(np.all(array == array[0]) for array in self._arrays.values())

    @property
    def _arrays(self) -> dict[str, Any]:
        return {name: x for name, x in vars(self).items() if isinstance(x, np.ndarray)}


Y = TypeVar("Y", bound=Response)
