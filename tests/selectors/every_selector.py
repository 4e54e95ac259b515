"""The whole registry, as a parameter of a test."""

from functools import partial

import pytest

from solar_engine.analysis.registry import METHODS

# Fewer resamples and folds test the same promises in a fraction of the time.
LIGHT = {"n_resamples": 10, "n_subsamples": 10, "cv": 3, "n_splits": 10}


def light(selector):
    defaults = selector().get_params()
    lighter = {name: min(LIGHT[name], defaults[name]) for name in LIGHT if defaults.get(name)}
    if "n_permutations" in defaults:
        lighter["n_permutations"] = 200
    if "max_variables" in defaults:
        lighter["max_variables"] = 7  # the default counts rows, so weights would not equal copies
    return partial(selector, **lighter)


EVERY_SELECTOR = pytest.mark.parametrize(
    "selector", [light(method.selector) for method in METHODS.values()], ids=list(METHODS)
)
