"""Every public name explains all its parameters, and has an example that runs."""

import ast
import dataclasses
import doctest
import inspect
import re
import subprocess
import sys

import numpy as np
import pytest

import solar_engine
from solar_engine.analysis.running.results import MethodResult, Results
from solar_engine.selectors.base import Selector
from solar_engine.tables.reading import Table

PUBLIC = {name: getattr(solar_engine, name) for name in solar_engine.__all__} | {
    "fit": Selector.fit,
    "predict": Selector.predict,
    "Analysis.run": solar_engine.Analysis.run,
    "Analysis.infer": solar_engine.Analysis.infer,
    "Analysis.effect": solar_engine.Analysis.effect,
    "Results.tidy": Results.tidy,
}
SELECTORS = [
    name for name, item in PUBLIC.items() if inspect.isclass(item) and issubclass(item, Selector)
]
NOT_METHODS = {
    "Analysis",
    "Analysis.effect",
    "Analysis.infer",
    "Analysis.run",
    "InputError",
    "Results.tidy",
    "fit",
    "predict",
    "read_table",
}


def section(item, heading):
    pattern = rf"^{heading}\n-{{{len(heading)}}}\n(.*?)(?=^[\w ]+\n---|\Z)"
    found = re.search(pattern, inspect.cleandoc(item.__doc__), re.MULTILINE | re.DOTALL)
    return found[1] if found else ""


def entries(item, heading):
    """Each name and its type. An entry without a description does not count."""
    found = re.findall(r"^(\w[\w, ]*) : (.+)\n    \S", section(item, heading), re.MULTILINE)
    return [(name, kind) for names, kind in found for name in names.split(", ")]


def defaults_of(item):
    parameters = inspect.signature(item).parameters
    defaults = {name: given.default for name, given in parameters.items() if name != "self"}
    for field in dataclasses.fields(item) if dataclasses.is_dataclass(item) else ():
        if field.default_factory is not dataclasses.MISSING:
            defaults[field.name] = field.default_factory()
    return defaults


@pytest.mark.parametrize("name", PUBLIC)
def test_the_example_runs(name):
    example = doctest.DocTestParser().get_doctest(
        section(PUBLIC[name], "Examples"), {}, name, None, 0
    )
    assert any(step.want for step in example.examples)
    report = []
    assert not doctest.DocTestRunner(verbose=False).run(example, out=report.append).failed, report


@pytest.mark.parametrize("name", [name for name in PUBLIC if name != "InputError"])
def test_the_parameters_and_defaults_are_the_signatures(name):
    documented, defaults = entries(PUBLIC[name], "Parameters"), defaults_of(PUBLIC[name])
    assert sorted(parameter for parameter, _ in documented) == sorted(defaults)
    for parameter, kind in documented:
        stated = kind.partition(", default=")[2]
        default = ast.literal_eval(stated) if stated else inspect.Parameter.empty
        assert default == defaults[parameter], parameter


@pytest.mark.parametrize("name", PUBLIC)
def test_the_sections_are_present(name):
    item = PUBLIC[name]
    assert inspect.isclass(item) or section(item, "Returns")
    sources = re.findall(r"^\.\. \[(\d+)\] ", section(item, "References"), re.MULTILINE)
    assert sources or name in NOT_METHODS
    assert set(re.findall(r"\[(\d+)\]_", item.__doc__)) <= set(sources)


@pytest.mark.parametrize("name", SELECTORS)
def test_the_attributes_are_those_that_fit_sets(name):
    X = np.random.default_rng(0).normal(size=(40, 4))
    selector = PUBLIC[name](random_state=0)
    selector.set_params(**dict.fromkeys({"n_resamples", "n_splits"} & vars(selector).keys(), 2))
    fitted = {key for key in vars(selector.fit(X[:, 1:], X.sum(axis=1))) if key.endswith("_")}
    assert dict(entries(PUBLIC[name], "Attributes")).keys() == fitted | {"feature_names_in_"}


@pytest.mark.parametrize(
    ("result", "public"),
    [
        (Results, {"rows_used", "notes", "warnings", "failures", "methods"}),
        (MethodResult, {"selected", "coefficients", "block_only", "intercept", "r2", "seconds"}),
        (Table, {"frame", "notes", "labels"}),
    ],
)
def test_results_describe_their_public_attributes(result, public):
    assert dict(entries(result, "Attributes")).keys() == public


def test_a_subclass_needs_no_docstring():
    class Bare(solar_engine.SCAD):
        pass

    assert Bare(a=3.0).a == 3.0


def test_selectors_load_without_docstrings():
    # Only these two modules lose their docstrings: `-OO` would compile every library anew.
    script = (
        "import inspect, solar_engine.selectors.base as base, "
        "solar_engine.selectors.solar.solar as solar\n"
        "for module in base, solar:\n"
        "    exec(compile(inspect.getsource(module), '', 'exec', optimize=2), vars(module))\n"
        "assert solar.Solar.__doc__ is None and solar.Solar(cv=3).cv == 3"
    )
    subprocess.run([sys.executable, "-c", script], check=True)
