"""A category's levels, ranked by what each adds to the average row."""

import numpy as np
import pandas as pd
from scipy import stats

from solar_engine.analysis.exploring.bands import effect_bounds, regression_on
from solar_engine.analysis.exploring.decomposition import Decomposition
from solar_engine.columns import Column
from solar_engine.runtime.arrays import Floats
from solar_engine.runtime.caching import remembered
from solar_engine.tables.encoding.encoders.absorbed import Absorbed
from solar_engine.tables.encoding.encoders.indicators import MISSING
from solar_engine.tables.encoding.encoders.shrunk import Shrunk

_NORMAL = stats.norm.ppf(0.975)


@remembered
def ranked_levels(decomposition: Decomposition, name: str) -> pd.DataFrame:
    """A table of a category's levels with their effects and intervals, the highest first.

    Its columns are `effect`, `lower`, `upper`, `rows`, `rank` and `is_alone`. A level is not alone
    if the model gives others the same effect. The interval is then of all those levels together.
    """
    encoder = decomposition.design.encoding.term_of(name).learnt
    found = (
        _intercepts(decomposition, encoder)
        if isinstance(encoder, Absorbed)
        else _coded(decomposition, name)
    )
    found = found.sort_values(["effect", "rows"], ascending=False, kind="stable")
    return found.assign(rank=found["effect"].rank(method="min", ascending=False).astype(int))


def _coded(decomposition: Decomposition, name: str) -> pd.DataFrame:
    column = decomposition.design.columns[name]
    codes, counts = np.unique(column.values, return_counts=True)
    encoder = decomposition.design.encoding.term_of(name).learnt
    encoded = encoder.encode(Column(name, "category", codes, column.levels)).astype(float)
    contrasts, kinds, sizes = np.unique(
        decomposition.contrasts(name, encoded), axis=0, return_inverse=True, return_counts=True
    )
    lower, upper = effect_bounds(decomposition, contrasts)
    effects = contrasts @ decomposition.model.fit.coefficients
    found = pd.DataFrame(
        {"effect": effects, "lower": lower, "upper": upper, "is_alone": sizes == 1}
    )
    levels = [MISSING if np.isnan(code) else column.levels[int(code)] for code in codes]
    return found.iloc[kinds.ravel()].set_axis(levels).assign(rows=counts)


def _intercepts(decomposition: Decomposition, encoder: Absorbed) -> pd.DataFrame:
    """The effects and intervals of the levels of an absorbed or shrunk category.

    A shrunk level's interval is from its conditional variance, as in lme4.
    """
    design = decomposition.design
    places = design.encoding.level_spans[encoder.column][:-1]
    positions = encoder.positions(design.columns[encoder.column])
    counts = np.bincount(positions, minlength=len(places))  # any beyond them have no level
    effects, errors = (
        decomposition.level_effects[places],
        design.level_errors(decomposition.model.fit)[places],
    )
    margins = _NORMAL * errors
    if not isinstance(encoder, Shrunk):
        margins = _absorbed_margins(decomposition, errors)
    return pd.DataFrame(
        {
            "effect": effects,
            "lower": effects - margins,
            "upper": effects + margins,
            "is_alone": True,
            "rows": counts[: len(places)],
        },
        [level or MISSING for level in encoder.levels],
    )


def _absorbed_margins(decomposition: Decomposition, errors: Floats) -> Floats:
    """The half-width of the 95% interval of each absorbed level's effect.

    The slopes' own errors count too, by as much as a level's rows differ from the average.
    """
    design, columns = decomposition.design, decomposition.model.fit.columns
    X, levels = design.X[:, columns], design.levels[0]
    shares = np.bincount(levels, decomposition.weights)
    sums = pd.DataFrame(decomposition.weights[:, np.newaxis] * X).groupby(levels).sum().to_numpy()
    distances = sums / shares[:, np.newaxis] - decomposition.means[columns]
    lower, upper = regression_on(decomposition.model, X, "classical").intervals(distances)
    student = stats.t.ppf(0.975, len(levels) - len(shares) - len(columns))
    return np.hypot(student * errors * np.sqrt(1 - shares), (upper - lower) / 2)
