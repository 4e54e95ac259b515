"""Everything that differs with the kind of outcome is in its family."""

import ast
import json
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

from solar_engine.analysis.saved import open_saved
from solar_engine.families import FAMILIES
from solar_engine.locations import APP_ROOT, PACKAGE
from tests.families.toy import Gamma
from tests.files import as_csv
from tests.ui.visitor import Visitor

# The glossary explains every family's words, and the public docstrings list their names.
SOURCES = [
    path
    for path in [*PACKAGE.glob("**/*.py"), *APP_ROOT.glob("pages/*.py")]
    if "families" not in path.relative_to(APP_ROOT).parts and path.name != "help.py"
]
OWNERS = {type(family).__module__ for family in FAMILIES.values()}
OWN_WORDS = [
    *(rf"\b{name}\b" for name in FAMILIES),
    *(family.ratio for family in FAMILIES.values() if family.ratio),
    *("logistic", r"\bhazard", "censor"),
]


def namings(source):
    """Where it imports a family's own module, writes its words, or asks which family it has."""
    tree = ast.parse(source)
    docstrings = {node.value for node in ast.walk(tree) if isinstance(node, ast.Expr)}
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom):
            imported = [f"{node.module}.{alias.name}." for alias in node.names]
            yield from (x for x in imported if x.startswith(tuple(f"{m}." for m in OWNERS)))
        elif isinstance(node, ast.Constant) and node not in docstrings:
            yield from re.findall("|".join(OWN_WORDS), str(node.value), re.IGNORECASE)
        elif isinstance(node, ast.Compare) and "LEAST_SQUARES" in ast.unparse(node):
            yield ast.unparse(node)


@pytest.mark.parametrize(
    "source",
    [
        "from solar_engine.families.cox.loss import PartialLikelihood",
        "from solar_engine.families import binomial",
        "x = family.name == 'poisson'",
        "x = f'The odds ratio is {y}'",
        "x = family is LEAST_SQUARES",
    ],
)
def test_the_search_finds_each_way_to_name_a_family(source):
    assert list(namings(source))


def test_no_other_module_names_a_family():
    found = {path: list(namings(path.read_text(encoding="utf-8"))) for path in SOURCES}
    assert len(found) > 100 and {name: x for name, x in found.items() if x} == {}


@pytest.fixture
def amounts(monkeypatch):
    monkeypatch.setitem(FAMILIES, "gamma", Gamma())  # the one entry
    rng = np.random.default_rng(0)
    table = pd.DataFrame(rng.normal(size=(300, 5)), columns=list("abcde"))
    return table.assign(cost=rng.gamma(4, np.exp(0.7 * table.a - 0.5 * table.b)))


def test_a_new_outcome_reaches_the_terminal_the_report_and_the_saved_file(amounts, solar):
    amounts.to_csv("t.csv", index=False)
    asked = ["select", "t.csv", "--target", "cost", "--family", "gamma"]
    status, text, _ = solar(*asked, "--report", "r.html", "--save", "a.solar", "--with-data")
    assert status == 0 and "A ratio of means multiplies the mean of “cost”" in " ".join(
        text.split()
    )

    found, given = json.loads(solar(*asked, "--json")[1]), sm.add_constant(amounts[["a", "b"]])
    expected = sm.GLM(amounts.cost, given, sm.families.Gamma(sm.families.links.Log())).fit()
    assert found["failures"] == {} and len(found["methods"]) == 5
    for name, model in found["methods"].items():
        slopes, rough = model["coefficients"], 1e-5 if name == "solar-cv" else 0.1
        assert [slopes["a"], slopes["b"]] == pytest.approx(list(expected.params[1:]), rel=rough)

    report = Path("r.html").read_text(encoding="utf-8")
    assert all(x in report for x in ("Ratio of means", "Relative misses", "Nelder, J. A."))
    assert open_saved(Path("a.solar").read_bytes()).record.results.design.family.name == "gamma"
    assert solar("predict", "a.solar", "t.csv", "--output", "p.csv")[0] == 0
    assert pd.read_csv("p.csv").prediction.tolist() == pytest.approx(list(expected.mu), rel=1e-4)


def test_a_new_outcome_is_offered_in_the_app_and_shown_on_compare(amounts):
    visitor = Visitor()
    visitor.upload(as_csv(amounts), "cost")
    visitor.widget("selectbox", "Kind of outcome").select("an amount").run()
    visitor.compare()
    assert "A ratio of means multiplies the mean of “cost”: above 1 means larger" in visitor.text
    visitor.view("Fit")
    assert len(visitor.chart("Relative misses").data[0].y) == len(amounts)
    visitor.leave()
