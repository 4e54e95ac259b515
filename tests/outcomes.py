"""Simulated tables with each kind of outcome. Only `a`, `b` and `site` have effects."""

import numpy as np
import pandas as pd

from solar_engine import Analysis
from solar_engine.analysis.explaining.ranking import ranked
from solar_engine.analysis.explaining.table import TermTable
from solar_engine.analysis.predicting.models import ModelStore
from solar_engine.analysis.record import AnalysisRecord
from solar_engine.analysis.running.results import Results
from solar_engine.analysis.validating.cross_validation import CrossValidation
from solar_engine.tables.reading import Table
from tests.files import as_csv

# For each family: what `Analysis` needs to know of its table.
SETTINGS = {
    "binomial": {"target": "y"},
    "poisson": {"target": "y", "exposure": "years"},
    "cox": {"target": "y", "event": "status"},
}
EFFECTS = {"a": 0.8, "b": -0.6, "site = south": 0.9}


def outcomes(family, n=600, seed=0):
    rng = np.random.default_rng(seed)
    table = pd.DataFrame(rng.normal(size=(n, 5)).round(3), columns=list("abcde"))
    table["c"] = (0.6 * table.a + 0.8 * table.c).round(3)
    table["site"] = rng.choice(["north", "south", "west"], n, p=[0.5, 0.3, 0.2])
    risk = np.exp(0.8 * table.a - 0.6 * table.b + 0.9 * (table.site == "south"))
    if family == "binomial":
        return table.assign(y=np.where(rng.random(n) < risk / (2 + risk), "Yes", "No"))
    if family == "poisson":
        years = rng.uniform(0.5, 3, n).round(2)
        return table.assign(years=years, y=rng.poisson(years * risk / 2))
    times, ends = np.ceil(20 * rng.exponential([1 / risk, np.full(n, 2.0)]))
    return table.assign(y=np.minimum(times, ends), status=np.where(times <= ends, "dead", "alive"))


def trial_with_later_scores(n=400):
    """A treatment lowers pain by 1. `y` and two later scores each measure that pain."""
    rng = np.random.default_rng(0)
    table = pd.DataFrame({"age": rng.normal(size=n), "sex": rng.choice(["f", "m"], n)})
    table["treated"] = rng.integers(2, size=n)
    pain = 0.5 + rng.normal(size=n) - table.treated
    scores = {name: pain + 0.25 * rng.normal(size=n) for name in ("y", "later", "next day")}
    table.insert(2, "height", rng.normal(size=n))
    return table.assign(**scores).round(3)


def near_twins(n=60, n_others=80):
    """`a` has an effect, and so has what `left` and `right` both measure. The others are noise."""
    rng = np.random.default_rng(2)
    a, shared = rng.normal(size=(2, n))
    twins = {name: shared + 0.03 * rng.normal(size=n) for name in ("left", "right")}
    others = pd.DataFrame(rng.normal(size=(n, n_others))).add_prefix("x")
    return others.assign(a=a, **twins, y=2 * a + shared + rng.normal(size=n))


def worked(frame, **settings):
    analysis = Analysis(**{"methods": ["solar-cv"]} | settings)
    results = analysis.run(frame)
    store = ModelStore(CrossValidation(analysis, results.design))
    return AnalysisRecord("", "", as_csv(frame), {}, Table(frame, []), analysis, results, store)


def table_of(model, analysis):
    """The table of terms of one model."""
    return TermTable(Results({model.key: model}, {}, [], model.design, analysis))


def ranked_rows(table):
    return {row.name: row for row in table.rows.at(ranked(table))}


def figure_of(table, name):
    """The leading model's figure by the name of each term and level."""
    rows = table.rows.at(range(len(table.rows)))
    return dict(zip((row.name for row in rows), table.values(name, table.lead), strict=True))
