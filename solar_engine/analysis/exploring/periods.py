"""A hedonic index: the response period by period, for rows that are otherwise alike."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from solar_engine.analysis.exploring.bands import regression_on
from solar_engine.analysis.exploring.decomposition import Decomposition
from solar_engine.analysis.exploring.neighbours import determined_by, is_near
from solar_engine.columns import moment_of
from solar_engine.tables.design import Design

_UNITS = {"day": "D", "week": "W", "month": "M", "quarter": "Q", "year": "Y"}
_MOST_PERIODS, _ROWS_A_PERIOD, _FEWEST_ROWS = 40, 20, 5


@dataclass(frozen=True, eq=False)
class Index:
    """A hedonic index over one date column, on the linear predictor's scale and 0 in `base`."""

    name: str
    unit: str
    periods: pd.DataFrame  # `effect`, `lower`, `upper`, `rows`, `date` and the `model`'s own
    base: str
    start: float  # the linear predictor of the average row in the base period
    carriers: list[str]  # the model's columns that follow the date, and are not held fixed
    n_left_off: int  # rows whose date is missing or far out


def dates_of(design: Design) -> list[str]:
    return [x.name for x in design.columns.values() if x.kind == "date" and len(x.present)]


def carriers_of(decomposition: Decomposition, name: str) -> list[str]:
    """The model's columns that follow this date, as an interest rate does; and the date itself."""
    columns = decomposition.design.columns
    rows = np.flatnonzero(~columns[name].is_missing)
    own = [x for x in decomposition.names if decomposition.span(x)]
    close = determined_by(
        columns[name].values[rows, np.newaxis], rows, map(columns.__getitem__, own)
    )
    return [x for x in own if x in (name, *close)]


def index_over(decomposition: Decomposition, name: str) -> Index | None:
    """The hedonic index over the named date, or None if too few periods can be estimated.

    The model is refitted with an indicator for each period, in place of the columns that follow the
    date.
    """
    design, model = decomposition.design, decomposition.model
    years = design.columns[name].values
    rows = np.flatnonzero(is_near(years))
    distinct, places = np.unique(years[rows], return_inverse=True)
    n_telling = design.family.n_informative(design.response[rows])
    unit, spans = _periods(distinct, min(_MOST_PERIODS, n_telling // _ROWS_A_PERIOD))
    codes, periods = pd.factorize(spans)
    if len(periods) < 2:
        return None
    codes = codes[places]
    counts = np.bincount(codes)
    base = int(np.argmax(counts >= min(_ROWS_A_PERIOD, counts.max())))
    carriers = carriers_of(decomposition, name)
    timed = {j for x in carriers for j in decomposition.span(x)}
    held = [j for j in model.slopes if timed.isdisjoint({j, *model.factors.get(j, ())})]

    # The rows that are left off get a period of their own.
    indicators = np.zeros((len(years), len(periods) + 1))
    indicators[:, -1] = 1.0
    indicators[rows] = codes[:, np.newaxis] == np.arange(len(periods) + 1)
    X = np.column_stack([np.delete(indicators, base, axis=1), design.X[:, held]])
    regression = regression_on(model, X)
    contrasts = np.insert(np.eye(len(periods) - 1, X.shape[1]), base, 0.0, axis=0)
    lower, upper = regression.intervals(contrasts)
    effects, shares = (lower + upper) / 2, np.bincount(codes, decomposition.weights[rows])
    is_known = ~np.isnan(effects) & (counts >= _FEWEST_ROWS)
    if is_known.sum() < 2 or not is_known[base]:
        return None
    centre = np.average(effects[is_known], weights=shares[is_known])
    own = (
        np.bincount(codes, (decomposition.weights * decomposition.in_rows(carriers))[rows]) / shares
    )
    middles = np.bincount(codes, years[rows]) / counts
    table = {"effect": effects, "lower": lower, "upper": upper, "rows": counts}
    table |= {"date": middles, "model": own + centre}
    labels = [_label(period, unit) for period in periods]
    found = pd.DataFrame(table, labels)[is_known]
    n_left_off = len(years) - int(counts[is_known].sum())
    return Index(
        name, unit, found, labels[base], decomposition.baseline - centre, carriers, n_left_off
    )


def _periods(years: np.ndarray, most: int) -> tuple[str, pd.PeriodIndex]:
    """The shortest unit of time that gives at most `most` periods, and each date's period.

    The unit may be several years.
    """
    moments = pd.DatetimeIndex([moment_of(x) for x in years])
    for unit, code in _UNITS.items():
        if (periods := moments.to_period(code)).nunique() <= max(most, 2):
            return unit, periods
    length = int(np.ceil((np.ptp(moments.year) + 1) / max(most, 2)))
    firsts = moments.year - (moments.year - moments.year[0]) % length
    return f"{length} years", pd.PeriodIndex(firsts.astype(str), freq=f"{length}Y")


def _label(period: pd.Period, unit: str) -> str:
    if unit == "week":
        return f"the week of {period.start_time:%Y-%m-%d}"
    if unit.endswith("years"):
        return f"{period.year}\N{EN DASH}{period.year + period.freq.n - 1}"
    return str(period).replace("Q", " Q")
