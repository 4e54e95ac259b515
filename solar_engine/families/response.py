"""What was observed in each row."""

from dataclasses import dataclass, replace
from typing import Any, Self, TypeVar

import numpy as np

from solar_engine.runtime.arrays import Floats


@dataclass(frozen=True, eq=False)
class Response:
    """One value a row. A family adds a field for whatever else it observes, such as an event."""

    values: Floats

    def __len__(self) -> int:
        return len(self.values)

    def __getitem__(self, rows: Any) -> Self:
        """The same response in some rows. Every array is indexed alike."""
        return replace(self, **{name: array[rows] for name, array in self._arrays.items()})

    @property
    def is_constant(self) -> bool:
        return all(np.all(array == array[0]) for array in self._arrays.values())

    @property
    def _arrays(self) -> dict[str, Any]:
        return {name: x for name, x in vars(self).items() if isinstance(x, np.ndarray)}


Y = TypeVar("Y", bound=Response)
