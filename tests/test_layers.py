"""Imports run one way."""

import ast

import pytest

from solar_engine.locations import PACKAGE

LAYERS = [
    *("errors", "wording", "formula_names", "messages", "locations", "lazy"),
    *(
        "runtime",
        "columns",
        "families",
        "problem",
        "solvers",
        "selectors",
        "inference",
        "posterior",
        "alternatives",
        "tables",
        "simulation",
        "analysis",
        "reporting",
        "ui",
    ),
    "cli",
]


def imports_of(layer):
    for path in [*PACKAGE.glob(f"{layer}.py"), *PACKAGE.glob(f"{layer}/**/*.py")]:
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom):
                yield node.module
            elif isinstance(node, ast.Import):
                yield from (alias.name for alias in node.names)


def test_every_part_has_a_place():
    parts = {path.stem for path in PACKAGE.iterdir() if not path.name.startswith(("_", "."))}
    assert parts == set(LAYERS)


@pytest.mark.parametrize("layer", LAYERS)
def test_a_layer_imports_only_from_earlier_ones(layer):
    imported = [name.split(".") for name in imports_of(layer)]
    inner = {name[1] for name in imported if name[0] == "solar_engine"}
    assert inner <= set(LAYERS[: LAYERS.index(layer) + 1])
    assert layer == "ui" or not any(name[0] == "streamlit" for name in imported)
