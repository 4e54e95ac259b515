"""A dash among amounts, which may mean “none” as well as “not known”."""

from collections.abc import Mapping

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from solar_engine.messages import Remedy
from solar_engine.tables.reading.cells.numbers import FEW, Numbers
from solar_engine.tables.reading.grid import Cells
from solar_engine.tables.reading.table import Log
from solar_engine.wording import counted, named

DASHES = frozenset({"-", "--", "---", "–", "—", "−"})
FEWEST_DASHES = 3


def doubt_dashes(
    numbers: Mapping[str, Numbers], cells: Mapping[str, Cells], dashed: list[str], log: Log
) -> None:
    """Warn that dashes may mean 0, unless one column shows that they cannot."""
    names = [name for name in dashed if name in numbers]
    if not all(_lacks_its_zeros(numbers[name].values) for name in names):
        return
    found = {name: cells[name].filter(pc.is_in(cells[name], pa.array(DASHES))) for name in names}
    codes = {
        name: dashes.unique().to_pylist()
        for name, dashes in found.items()
        if len(dashes) >= max(FEWEST_DASHES, FEW * len(cells[name]))
    }
    if codes:
        log.doubt(
            "dashes",
            f"In {named(codes)}, {named(sorted({x for own in codes.values() for x in own}))} was "
            f"read as missing in {counted(sum(len(found[x]) for x in codes), 'cell')}, but may "
            "mean none: no cell there is 0.",
            "If it does, put 0 in those cells of the file.",
            Remedy("Read the dashes as missing", reading={"missing_codes": codes}),
            columns=codes,
        )


def _lacks_its_zeros(values: np.ndarray) -> bool:
    """Whether the values come down towards zero, and yet none is zero."""
    low, high = np.fmin.reduce(values), np.fmax.reduce(values)
    return bool(0 < low < high / 2)
