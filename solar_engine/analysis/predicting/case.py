"""One case to predict: the inputs that a model needs, and their typical values."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, datetime

import numpy as np
import pandas as pd

from solar_engine.analysis.predicting.models import Model
from solar_engine.analysis.predicting.predictor import Predictor
from solar_engine.analysis.predicting.sources import Source
from solar_engine.columns import Kind, moment_of
from solar_engine.tables.encoding.encoders.absorbed import Absorbed
from solar_engine.tables.encoding.encoders.encoder import Encoder
from solar_engine.tables.encoding.encoders.indicators import Indicators
from solar_engine.tables.encoding.encoders.quantity import Quantity
from solar_engine.tables.encoding.encoders.scored import Scored
from solar_engine.tables.reading.cells.spelling import number_in

Value = float | date | str | None  # None is a missing value
Case = Mapping[str, Value]

_POINTS, _MOST_LEVELS = 41, 12  # of a profile


@dataclass(frozen=True)
class Input:
    """One value that the user gives for a case: its column, its typical value and its choices."""

    column: str
    kind: Kind
    typical: Value
    choices: tuple[Value, ...]  # a category's levels; or else the two ends of the fitted range
    set_by: str | None = None  # the category within whose levels it hardly varies
    by_level: Mapping[Value, Value] = field(default_factory=dict, repr=False)
    is_ordered: bool = False  # whether the order of its levels means something

    def start(self, case: Case) -> Value:
        """The value that this input has in a case until the user gives another."""
        if self.set_by is None:
            return self.typical
        return self.by_level.get(case[self.set_by], self.typical)


def inputs_of(predictor: Predictor, model: Model) -> list[Input]:
    """The inputs that a model needs, the most influential first.

    Those that a category's level sets come last, and count towards that category's influence. A
    computed column is given by its sources, so that a case cannot contradict itself.
    """
    encoders = {encoder.column: encoder for encoder in predictor.encoding.encoders}
    formulas, horizon = predictor.formulas, predictor.horizon
    influence: dict[str, float] = {}
    of_model = _influences(predictor, model)
    if horizon and horizon.column in formulas.computed:
        of_model[horizon.column], horizon = math.inf, None
    for column, size in of_model.items():
        for name in formulas.sources([column]):
            influence[name] = math.hypot(influence.get(name, 0.0), size)
    plain = (influence.keys() & encoders.keys()) - formulas.computed.keys()
    inputs = {
        x: _input(predictor, model, encoders[x]) if x in plain else _source(x, predictor.sources[x])
        for x in influence
    }
    for category in plain & predictor.shared.keys():
        table = predictor.shared[category]
        for name in sorted(plain & table.keys() - {category}):
            inputs[name] = _set_by(inputs[name], inputs[category], table)
            influence[category] = math.hypot(influence[category], influence[name])
    ranked = sorted(inputs.values(), key=lambda x: (x.set_by is not None, -influence[x.column]))
    if horizon is None:
        return ranked
    ranked = [x for x in ranked if x.column != horizon.column]
    return [Input(horizon.column, "number", horizon.typical, (horizon.low, horizon.high)), *ranked]


def changed(case: Case, inputs: Sequence[Input], column: str, value: Value) -> Case:
    """A case (one row to predict) with `column` set to `value`. The original is left as it is.

    Changing a category also resets the inputs that its level sets to that level's values.
    """
    if value == case[column]:
        return case
    case = {**case, column: value}
    return {**case, **{x.column: x.start(case) for x in inputs if x.set_by == column}}


def predict_case(predictor: Predictor, model: Model, case: Case) -> pd.Series:
    """The `prediction`, `lower`, `upper` and `flags` of one case."""
    return predictor.predict(frame_of([case]), model)[0].iloc[0]


def profile(predictor: Predictor, model: Model, case: Case, varied: Input) -> pd.DataFrame:
    """A case's prediction and bounds as one input varies. Only the inputs that it sets follow."""
    own, values = case[varied.column], list(varied.choices)
    if varied.kind != "category":
        ends = pd.Series([*values, own]).dropna()
        spaced = pd.date_range if varied.kind == "date" else np.linspace
        values = list(spaced(ends.min(), ends.max(), _POINTS))
    inputs = inputs_of(predictor, model)
    cases = [changed(case, inputs, varied.column, value) for value in values]
    predictions, _ = predictor.predict(frame_of(cases), model)
    found = predictions[["prediction", "lower", "upper"]].set_axis(pd.Index(values, dtype=object))
    if varied.kind != "category" or varied.is_ordered:
        return found.dropna()
    order = np.argsort(found["prediction"].to_numpy(), kind="stable")
    spread = np.linspace(0, len(order) - 1, _MOST_LEVELS).round().astype(int)
    return found.iloc[[k for k in order if k in order[spread] or values[k] == own]]


def typed_number(text: str, decimal: str | None) -> float | None:
    """The plain number that a user typed, or None. The file's `decimal` mark decides on 1,234."""
    number = number_in(text.strip())
    if number is None or number.unit or not math.isfinite(number.value):
        return None
    is_grouped = number.open_mark not in ("", decimal or ".")
    return float(round(1000 * number.value)) if is_grouped else number.value


def as_text(value: Value, decimal: str | None) -> str:
    """A value as one would type it into the fitted file, with that file's decimal mark."""
    if isinstance(value, float):
        return np.format_float_positional(value, trim="-").replace(".", decimal or ".")
    return "" if value is None else str(value)


def frame_of(cases: list[Case]) -> pd.DataFrame:
    return pd.DataFrame(cases, index=range(len(cases)))


def _influences(predictor: Predictor, model: Model) -> dict[str, float]:
    """For each needed column, the spread of what its terms add to the fitted predictions."""
    encoding = predictor.encoding
    sources = [encoding.terms.of_column(column).sources for column in model.fit.columns]
    # The whitening gives back the covariances, also for a file that was saved without its data.
    lengths = np.linalg.norm(model.whitening, axis=1)
    lengths[lengths == 0] = 1.0
    root = np.linalg.pinv(model.whitening / lengths[:, np.newaxis]) / np.sqrt(predictor.n_rows)
    parts = root * model.fit.coefficients / lengths
    influences = {
        name: float(np.linalg.norm(parts[:, [name in own for own in sources]].sum(axis=1)))
        for name in predictor.needs(model)
    }
    for name, span in encoding.level_spans.items():
        assert model.level_effects is not None
        influences[name] = float(model.level_effects[span[:-1]].std())
    return influences


def _input(predictor: Predictor, model: Model, encoder: Encoder) -> Input:
    name = encoder.column
    if isinstance(encoder, Indicators):
        levels = [encoder.reference, *encoder.levels, *encoder.pooled]
        return Input(name, "category", encoder.reference, tuple(sorted(levels, key=_level_order)))
    if isinstance(encoder, Absorbed):
        typical = predictor.commonest_absorbed
        if typical is None or typical not in encoder.levels:  # then a middling level
            assert model.level_effects is not None
            effects = model.level_effects[predictor.encoding.level_spans[name][:-1]]
            typical = encoder.levels[np.argsort(effects)[len(effects) // 2]]
        return Input(name, "category", typical, tuple(encoder.levels))
    if isinstance(encoder, Scored):
        return Input(name, "category", encoder.middle_level, tuple(encoder.levels), is_ordered=True)
    assert isinstance(encoder, Quantity)
    low, high = predictor.ranges[name]
    return _quantity(name, encoder.kind, low, encoder.fill, high)


def _source(name: str, source: Source) -> Input:
    if source.kind != "category":
        return _quantity(name, source.kind, *source.quantiles.tolist())
    return Input(name, "category", source.levels[0], tuple(sorted(source.levels, key=_level_order)))


def _quantity(name: str, kind: Kind, low: float, median: float, high: float) -> Input:
    if kind == "number":
        return Input(name, "number", _rounded(median, low, high), (low, high))
    first, middle, last = map(moment_of, (low, median, high))
    if first.time() == last.time() == datetime.min.time():
        return Input(name, "date", middle.date(), (first.date(), last.date()))
    return Input(name, "date", max(middle.replace(second=0), first), (first, last))


def _level_order(level: str | None) -> tuple[bool, float, str]:
    """The sort key of a level: whole numbers by size, then words, and last the missing level."""
    text = level or ""
    return level is None, len(text) if text.isdigit() else math.inf, text.casefold()


def _set_by(own: Input, category: Input, table: Mapping[str, Sequence[Value]]) -> Input:
    values = table[own.column]
    if own.kind == "date":
        moments = [moment_of(x) if isinstance(x, float) else None for x in values]
        has_times = isinstance(own.typical, datetime)
        values = [x if x is None or has_times else x.date() for x in moments]
    by_level = dict(zip(table[category.column], values, strict=True))
    own = replace(own, set_by=category.column, by_level=by_level)
    return replace(own, typical=own.start({category.column: category.typical}))


def _rounded(median: float, low: float, high: float) -> float:
    """A median to four significant digits: of the range if that is narrow, as a latitude's is."""
    scale = min(abs(median), high - low)
    short = round(median, max(3 - math.floor(math.log10(scale)), 0)) if scale else median
    return short if low <= short <= high else median
