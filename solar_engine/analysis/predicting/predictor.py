"""Fitted models with their preparation: all that it takes to predict new rows."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from solar_engine.analysis.predicting.intervals import COVERAGE, Calibration
from solar_engine.analysis.predicting.models import Model
from solar_engine.analysis.predicting.scale import Scale
from solar_engine.analysis.predicting.shared_values import SharedValues, shared_values
from solar_engine.analysis.predicting.sources import Source, replayed, sources_of
from solar_engine.analysis.record import AnalysisRecord
from solar_engine.analysis.registry import leading
from solar_engine.analysis.running.results import MethodResult
from solar_engine.errors import InputError
from solar_engine.families import LEAST_SQUARES, family_named
from solar_engine.families.horizon import Horizon
from solar_engine.messages import joined_codes
from solar_engine.runtime.arrays import Floats, Mask
from solar_engine.tables.encoding.encoders.absorbed import Absorbed
from solar_engine.tables.encoding.encoders.encoder import Encoder, Flag
from solar_engine.tables.encoding.encoders.indicators import Indicators
from solar_engine.tables.encoding.encoders.quantity import Quantity
from solar_engine.tables.encoding.encoders.scored import Scored
from solar_engine.tables.encoding.encoding import Encoding
from solar_engine.tables.encoding.new_rows import encode_new_rows
from solar_engine.tables.reading import Table, read_bytes
from solar_engine.tables.reading.table import Notation
from solar_engine.tables.reading.units import in_fitted_units
from solar_engine.tables.study.choices import EVERY
from solar_engine.tables.study.formulas.formulas import Formulas
from solar_engine.tables.study.formulas.written import columns_in
from solar_engine.tables.study.studied import LONGEST_SHOWN
from solar_engine.wording import counted, find_column, folded, listed, named, quoted

_NEGATIVE = "the prediction is negative, unlike every fitted response"
_TOO_EARLY = "no fitted row had the event so early, so the interval is too narrow"
_CONFIDENCE = (
    f"The {COVERAGE:.0%} confidence intervals are for that figure, and not for one row's outcome. "
    "They treat the model's variables as the right ones, chosen in advance, so they are too narrow."
)


@dataclass(frozen=True)
class Predictor:
    """An analysis's models with their preparation, which predict new rows without the data."""

    response: str
    is_logged: bool
    n_rows: int
    encoding: Encoding
    ranges: dict[str, tuple[float, float]]  # of each column of numbers or dates, as fitted
    habits: dict[str, Any]  # how the fitted file wrote decimals and dates
    models: dict[str, Model]
    commonest_absorbed: str | None = None  # the level, of an absorbed category
    shared: SharedValues = field(default_factory=dict)
    missing_codes: dict[str, list[str]] = field(default_factory=dict)  # of the fitted file
    family: str = LEAST_SQUARES.name
    event: str = ""  # as `Design` has it
    horizon: Horizon | None = None
    units: dict[str, str] = field(default_factory=dict)  # that the fitted file's cells had
    notations: dict[str, Notation] = field(default_factory=dict)  # of single fitted columns
    formulas: Formulas = field(default_factory=Formulas)
    sources: dict[str, Source] = field(default_factory=dict)  # the columns that those need

    @classmethod
    def of(cls, record: AnalysisRecord, only: Sequence[MethodResult] = ()) -> "Predictor":
        """Build the predictor of all the models in a record, or of `only` some."""
        design, dialect = record.results.design, record.table.dialect
        values = {
            e.column: e.capped(design.columns[e.column].present)
            for e in design.encoding.encoders
            if isinstance(e, Quantity)
        }
        absorbed = next((design.columns[x.column] for x in design.encoding.intercepts), None)
        commonest = absorbed.levels[absorbed.level_counts.argmax()] if absorbed else None
        sources = sources_of(design, record.table.frame)
        read = {*design.columns, *sources}
        return cls(
            response=design.plan.choices.target,
            is_logged=Scale.of(design).is_logged,
            n_rows=len(design.y),
            encoding=design.encoding,
            ranges={name: (float(x.min()), float(x.max())) for name, x in values.items()},
            habits={"decimal": dialect.decimal, "day_first": dialect.day_first},
            models=record.store.models(only or record.models),
            commonest_absorbed=commonest,
            shared=shared_values(design),
            missing_codes=record.reading.get("missing_codes", {}),
            family=design.family.name,
            event=design.event,
            horizon=design.horizon,
            units={
                name: unit
                for name, unit in dialect.units.items()
                if name in values or name in sources
            },
            notations={x: own for x, own in dialect.notations.items() if x in read},
            formulas=design.plan.choices.formulas,
            sources=sources,
        )

    @property
    def scale(self) -> Scale:
        return Scale(self.is_logged, family_named(self.family))

    @property
    def predicted(self) -> str:
        """What a prediction is, as a phrase for a sentence."""
        return self.scale.family.predicted(self.response, self.event)

    def at(self, time: float) -> "Predictor":
        """A copy that predicts survival at `time` for the new rows that name no time."""
        if self.horizon is None or not self.horizon.is_time:
            raise InputError(f"A model of {self.scale.family.outcome} does not predict at a time.")
        if not 0 <= time <= self.horizon.high:
            raise InputError(
                f"The rows were followed from 0 to {self.horizon.high:,.10g}, so the model cannot "
                f"predict at {time:,.10g}."
            )
        return replace(self, horizon=replace(self.horizon, typical=time))

    def model(self, name: str | None) -> Model:
        if name is None:
            return self.models[leading(self.models)]
        if name not in self.models:
            raise InputError(
                f"The analysis has no model {quoted(name)}, only {listed(self.models, 30)}."
            )
        return self.models[name]

    def needs(self, model: Model) -> list[str]:
        """The columns that the model uses, of which some may be computed."""
        terms = map(self.encoding.terms.of_column, np.sort(model.fit.columns))
        absorbed = [encoder.column for encoder in self.encoding.intercepts]
        return list(dict.fromkeys([*(x for term in terms for x in term.sources), *absorbed]))

    def asks_for(self, model: Model) -> list[str]:
        """The columns that new rows must have: those of the model, or else their sources."""
        return self.formulas.sources(self.needs(model))

    def read(self, content: bytes, name: str, model: Model, options: Mapping[str, Any]) -> Table:
        """Read a file of new rows as the fitted file was read: a few give little to guess from."""
        options = {key: value for key, value in options.items() if value is not None}
        table = read_bytes(content, name, **options)
        spelled = self._spelled(table.frame, model)
        present = {folded(x) for x in [EVERY, *table.frame.columns]}
        codes = {x: own for x, own in self.missing_codes.items() if folded(x) in present}
        options["missing_codes"] = joined_codes(codes, options.get("missing_codes", {}))
        kinds = {name: source.kind for name, source in self.sources.items()}
        kinds |= {e.column: e.kind for e in self._encoders_of_the_file()}
        # Forcing a type can fail, and a column that only helps to impute must not stop the reading.
        needs = set(self.asks_for(model))
        types = {
            own: kinds[x] for x, own in spelled.items() if x in needs or kinds.get(x) == "category"
        }
        types |= options.pop("types", {})
        fitted = {own: self._notation(x) for x, own in spelled.items()}
        table = read_bytes(content, name, **options, types=types, fitted=fitted)
        units = {own: self.units.get(x) for x, own in spelled.items()}
        return in_fitted_units(table, units, [spelled[x] for x in needs])

    def columns_for(self, frame: pd.DataFrame, model: Model) -> tuple[pd.DataFrame, list[Flag]]:
        """The columns of new rows that a model can use, with the computed ones, and any flags."""
        spelled = self._spelled(frame, model)
        given = frame[list(spelled.values())].set_axis(list(spelled), axis=1)
        for name, meant in self._guarded_levels(given).items():
            given[name] = given[name].astype(object).replace(meant)
        if not self.formulas:
            return given, []
        return replayed(
            given, self.formulas, self.sources, self._wanted(model), self.asks_for(model)
        )

    def horizons(self, frame: pd.DataFrame, model: Model) -> pd.DataFrame:
        """The new rows as the horizon reads them: with their exposure, if a formula gives that."""
        if self.horizon is None or (name := self.horizon.column) not in self.formulas.computed:
            return frame
        columns = self.columns_for(frame, model)[0]
        return columns if name in columns or name in self.sources else frame

    def predict(self, frame: pd.DataFrame, model: Model) -> tuple[pd.DataFrame, list[str]]:
        """Return `frame` with `prediction`, `lower`, `upper` and `flags` added, and notes."""
        needed, doubts = self.columns_for(frame, model)
        X, levels, is_usable, flags = encode_new_rows(
            needed, self.encoding, self.ranges, self.needs(model)
        )
        for rows, why in doubts:
            _add_flag(flags, rows, why)
        exposed = self.horizons(frame, model)
        horizons, refusals = self.horizon.read(exposed) if self.horizon else (np.ones(len(X)), [])
        for rows, why in refusals:
            is_usable &= ~rows
            _add_flag(flags, rows, why)
        middle = model.predict(X, levels)
        if model.confidence:
            middle, lower, upper = model.confidence.bounds(
                middle, X[:, model.fit.columns], horizons
            )
        else:
            lower, upper = model.bounds(X, self.n_rows, levels)
        added = pd.DataFrame({"prediction": middle, "lower": lower, "upper": upper})
        added.loc[~is_usable] = np.nan
        notes = self.notes(model)
        if model.confidence and (baseline := model.confidence.baseline):
            _add_flag(flags, is_usable & (baseline.places(horizons) == 0), _TOO_EARLY)
        if model.calibration and model.calibration.is_never_negative:
            if cut := int((added["lower"] == 0).sum()):
                notes.append(
                    f"No fitted {quoted(self.response)} is negative, so "
                    f"{counted(cut, 'lower bound stops', 'lower bounds stop')} at 0."
                )
            _add_flag(flags, added["prediction"].to_numpy() < 0, _NEGATIVE)
        added[:] = self._in_own_units(added.to_numpy())
        if self.horizon and not self.horizon.is_in(exposed):
            added[self.horizon.column] = horizons
            notes.append(
                f"The rows have no column {quoted(self.horizon.column)}, so it is "
                f"{horizons.max(initial=0):,.10g} for all."
            )
        if flagged := sum(map(bool, flags)):
            notes.append(
                f"{counted(flagged, 'row is', 'rows are')} flagged; see the column “flags”."
            )
        added["flags"] = flags
        if clashes := [name for name in added if name in frame]:
            notes.append(f"The table's own {named(clashes)} now ends in “(given)”.")
        given = frame.rename(columns={name: f"{name} (given)" for name in clashes})
        return pd.concat([given.reset_index(drop=True), added], axis=1), notes

    def notes(self, model: Model) -> list[str]:
        """Sentences that hold for all of a model's predictions and intervals."""
        where = quoted(self.formulas.where, LONGEST_SHOWN)
        notes = [f"The model is of the rows where {where}."] if self.formulas.where else []
        if model.confidence:
            return [f"Each prediction is the {self.predicted}.", _CONFIDENCE, *notes]
        notes.insert(0, _kind_of_interval(model.calibration))
        if self.is_logged:
            notes.append(
                f"The model is of the logarithm, so each prediction is a typical (median) "
                f"{quoted(self.response)}, in its own units. The mean is somewhat higher."
            )
        return notes

    def blank_rows(self, frame: pd.DataFrame) -> pd.DataFrame:
        """The rows of the fitted table that have no response."""
        computed = self.formulas.only([self.response]).applied(frame, is_replayed=True).frame
        return frame[computed[self.response].isna()]

    def _encoders_of_the_file(self) -> list[Encoder]:
        return [e for e in self.encoding.encoders if e.column not in self.formulas.computed]

    def _wanted(self, model: Model) -> list[str]:
        """The columns that a model needs, those that it imputes from, and a computed exposure."""
        needs = self.needs(model)
        helpers = (x for name in needs for x in self.encoding.helpers(name))
        exposure = {self.horizon.column} & self.formulas.computed.keys() if self.horizon else ()
        return list(dict.fromkeys([*needs, *helpers, *exposure]))

    def _notation(self, name: str) -> Notation:
        """How a fitted column was written, with its file's habits where it showed none itself."""
        habits = Notation(decimal=self.habits["decimal"], day_first=self.habits["day_first"])
        return habits | self.notations.get(name, Notation())

    def _in_own_units(self, estimates: Floats) -> Floats:
        """Convert predictions and bounds from the linear predictor to the response's units."""
        return self.scale.unlogged(self.scale.family.predictions(estimates))

    def _spelled(self, frame: pd.DataFrame, model: Model) -> dict[str, str]:
        """Map the file's columns that serve a model or the filter to their names in new rows."""
        present, needs = {folded(name) for name in frame.columns}, self.asks_for(model)
        guarded = {x: f"'{x}" for x in needs if folded(x) not in present and f"'{x}" in frame}
        if missing := [x for x in needs if folded(x) not in present and x not in guarded]:
            raise InputError(
                f"{model.label} needs columns that the new rows lack: {named(missing, 30)}."
            )
        names = self.formulas.sources([*self._wanted(model), *columns_in(self.formulas.where)])
        return {
            name: find_column(name, frame.columns) for name in names if folded(name) in present
        } | guarded

    def _guarded_levels(self, frame: pd.DataFrame) -> dict[str, dict[str, str]]:
        """For each category, the cells that are a known level behind an apostrophe, and the level.

        Our CSV files, such as a template, put an apostrophe before text that would be a formula.
        """
        levels_of = {name: set(x.levels) for name, x in self.sources.items() if x.levels}
        for e in self._encoders_of_the_file():
            if isinstance(e, Indicators | Absorbed | Scored):
                others = [e.reference, *e.pooled] if isinstance(e, Indicators) else []
                levels_of[e.column] = {*e.levels, *others}
        guarded = {}
        for name in levels_of.keys() & set(frame.columns):
            known = levels_of[name]
            cells = (x for x in frame[name].unique() if isinstance(x, str) and x not in known)
            guarded[name] = {x: x[1:] for x in cells if x[:1] == "'" and x[1:] in known}
        return {name: levels for name, levels in guarded.items() if levels}


def _add_flag(flags: list[str], rows: Mask, flag: str) -> None:
    for row in np.flatnonzero(rows):
        flags[row] = "; ".join(filter(None, [flags[row], flag]))


def _kind_of_interval(calibration: Calibration | None) -> str:
    lead = f"The {COVERAGE:.0%} intervals"
    caveat = (
        "treat the variables as chosen in advance, so they are too narrow, most of all if there "
        "were many variables for the rows."
    )
    if calibration is None:
        return (
            f"{lead} come from the least-squares formula, which assumes equal noise in all rows. "
            f"They {caveat} A new analysis of the data file learns them from unseen rows, if it "
            "can cut the rows into folds."
        )
    rows = counted(calibration.n_errors, "held-out row")
    if calibration.is_weighted:
        rows += ", each counted by its weight"
    if not calibration.repeats_selection:
        return f"{lead} come from refits of this model's variables, tested on {rows}. They {caveat}"
    return (
        f"{lead} come from the errors on {rows}, with the selection repeated in each fold. They "
        "widen where those errors do, and assume that new rows are like the fitted ones."
    )
