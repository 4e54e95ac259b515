"""Where the rows lie, and the response, the effect of place and the residuals there."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from solar_engine.analysis.exploring.decomposition import Decomposition
from solar_engine.analysis.exploring.neighbours import determined_by, is_near
from solar_engine.runtime.arrays import Floats, Indices

MOST_SPOTS = 3000  # more places are gathered in the cells of a grid
_WORDS = re.compile(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])")
_LATITUDE, _LONGITUDE = {"lat", "latitude"}, {"lon", "lng", "long", "longitude"}


@dataclass(frozen=True, eq=False)
class Places:
    """The spots of a map, each with its rows' means on the scale of the linear predictor.

    For a chance or a count, the `response` is the predicted one.
    """

    spots: pd.DataFrame  # `latitude`, `longitude`, `response`, `place`, `residual`, `rows`, `label`
    columns: list[str]  # of the model, whose effects make that of place
    is_gridded: bool
    n_left_off: int  # rows whose position is missing, impossible or far from all others


def coordinates_of(frame: pd.DataFrame) -> tuple[str, str] | None:
    """The first pair of columns that look like a latitude and a longitude, predictors or not."""

    def named(words: set[str], limit: float) -> dict[tuple[str, ...], str]:
        """The columns with one of `words` in their name, keyed by the name's other words."""
        found: dict[tuple[str, ...], str] = {}
        for name, dtype in frame.dtypes.items():
            own = [word.lower() for word in _WORDS.findall(str(name))]
            if words.intersection(own) and dtype.kind == "f":
                values = frame[name].dropna()
                if values.nunique() > 1 and (values.abs() <= limit).mean() > 0.9:
                    found.setdefault(tuple(word for word in own if word not in words), name)
        return found

    latitudes, longitudes = named(_LATITUDE, 90), named(_LONGITUDE, 360)
    return next(((latitudes[x], longitudes[x]) for x in latitudes if x in longitudes), None)


def places_of(
    decomposition: Decomposition, frame: pd.DataFrame, coordinates: tuple[str, str]
) -> Places | None:
    design = decomposition.design
    given = frame[list(coordinates)].to_numpy(float, na_value=np.nan)[design.plan.rows]
    rows = np.flatnonzero(np.all(np.abs(given) <= [90, 360], axis=1))
    if not len(rows):
        return None
    north, east = given[rows, 0], _unbroken(given[rows, 1])
    is_shown = is_near(north) & is_near(east)
    rows, north, east = rows[is_shown], north[is_shown], east[is_shown]
    points = np.column_stack([north, east * np.cos(np.radians(np.median(north)))])
    close = determined_by(points, rows, map(design.columns.__getitem__, decomposition.names))
    columns = [name for name in decomposition.names if name in (*coordinates, *close)]
    spots, is_gridded = _spots(points)
    weights = decomposition.weights[rows]
    values = {
        "latitude": north,
        "longitude": east,
        "response": (decomposition.model.linear_predictor + decomposition.residuals)[rows],
        "place": decomposition.in_rows(columns)[rows],
        "residual": decomposition.residuals[rows],
    }
    totals = np.bincount(spots, weights)
    table = pd.DataFrame(
        {key: np.bincount(spots, weights * x) / totals for key, x in values.items()}
    )
    if not design.family.is_least_squares:  # a few events say little, so they count for less
        precisions = decomposition.precisions[rows]
        misses = np.bincount(spots, precisions * decomposition.residuals[rows])
        fitted = (
            np.bincount(spots, weights * decomposition.model.fit.predict(design.X)[rows]) / totals
        )
        table = table.assign(
            response=fitted, residual=misses / (1 + np.bincount(spots, precisions))
        )
    table = table.assign(
        rows=np.bincount(spots), label=_labels(decomposition, columns, rows, spots)
    )
    return Places(table, columns, is_gridded, len(given) - len(rows))


def _unbroken(longitudes: Floats) -> Floats:
    """Longitudes in the range in which neither the date line nor Greenwich cuts the rows in two."""
    ways = (longitudes + 180) % 360 - 180, longitudes % 360
    widths = [np.ptp(np.quantile(x, [0.01, 0.99])) for x in ways]
    return ways[int(widths[1] < widths[0] - 1)]


def _spots(points: Floats) -> tuple[Indices, bool]:
    """Each row's spot on the map, and whether too many places made the spots cells of a grid."""
    spots, size = _numbered(points), np.ptp(points, axis=0).max() / 200
    is_gridded = spots.max() >= MOST_SPOTS
    while spots.max() >= MOST_SPOTS:
        spots, size = _numbered(np.floor(points / size)), 1.25 * size
    return spots, bool(is_gridded)


def _numbered(points: Floats) -> Indices:
    return pd.factorize(points[:, 0] + 1j * points[:, 1])[0]


def _labels(
    decomposition: Decomposition, columns: list[str], rows: Indices, spots: Indices
) -> list[str]:
    """Each spot's commonest level, in the finest category of place."""
    finest = max(
        map(decomposition.design.columns.__getitem__, columns),
        key=lambda x: len(x.levels),
        default=None,
    )
    if finest is None or not finest.levels:
        return [""] * (spots.max() + 1)
    pairs = pd.DataFrame({"spot": spots, "code": np.nan_to_num(finest.values[rows], nan=-1)})
    commonest = pairs.value_counts().reset_index().drop_duplicates("spot").sort_values("spot")
    return ["" if code < 0 else finest.levels[int(code)] for code in commonest["code"]]
