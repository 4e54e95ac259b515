"""The panel product, at both widths whatever this processor prefers, and its plain fallback."""

import numba
import numpy as np
import pytest
from llvmlite import binding

from solar_engine import lar_order
from solar_engine.runtime import simd
from solar_engine.simulation.designs import equicorrelated
from solar_engine.solvers.lar import paths
from tests import textbook
from tests.runtime.fresh_process import printed_by

BOTH_WIDTHS = pytest.mark.parametrize("width", [8, 16])
WIDE_LAR = """
from solar_engine import lar_order
from solar_engine.simulation.designs import equicorrelated
data = equicorrelated(20, 300, random_state=0)
print(lar_order(data.X, data.y).tolist())
"""


@numba.njit
def in_a_kernel(weights, path, panels, panel, out, at):
    simd.multiply_panel(weights, path, panels, panel, out, at)


def wide_order():
    data = equicorrelated(20, 300, random_state=0)
    return str(textbook.lar(data.X, data.y)[0])


@BOTH_WIDTHS
@pytest.mark.parametrize("n_rows", [0, 1, 37])
@pytest.mark.parametrize("multiply", [in_a_kernel, simd.multiply_panel], ids=["vectors", "loops"])
def test_the_product_equals_numpys_and_touches_nothing_else(multiply, n_rows, width):
    rng = np.random.default_rng(0)
    weights, panels, out = (rng.normal(size=x) for x in [(9, n_rows), (3, n_rows, width), (9, 41)])
    expected = out.copy()
    expected[2:7, 3 : 3 + width] = weights[2:7] @ panels[1]
    multiply(weights, 2, panels, 1, out, 3)
    np.testing.assert_allclose(out, expected, atol=1e-12)


@BOTH_WIDTHS
def test_kernels_get_the_vector_instructions(width):
    in_a_kernel(np.ones((5, 1)), 0, np.ones((1, 1, width)), 0, np.ones((5, width)), 0)
    assert f"fmul contract <{width} x double>" in in_a_kernel.inspect_llvm(
        in_a_kernel.signatures[0]
    )


@BOTH_WIDTHS
@pytest.mark.parametrize("n_columns", [46, 47, 54, 55, 600])  # with 1 and y, they fill or spill
def test_wide_lar_equals_the_textbook(width, n_columns, monkeypatch):
    monkeypatch.setattr(paths, "PANEL", width)
    data = equicorrelated(30, n_columns, random_state=0)
    assert lar_order(data.X, data.y).tolist() == textbook.lar(data.X, data.y)[0]


def test_kernels_cached_at_one_width_serve_the_other(tmp_path):
    """As when two machines share a home folder."""
    code = """
from llvmlite import binding
binding.get_host_cpu_features = lambda: {{"avx512f": {}}}
{}
from solar_engine.solvers.lar import kernels, paths
print(paths.PANEL, len(kernels.walk_rows.stats.cache_hits))
"""
    shared = {"NUMBA_CPU_NAME": "generic", "NUMBA_CACHE_DIR": tmp_path}
    assert printed_by(code.format(False, WIDE_LAR), **shared) == f"{wide_order()}\n8 0"
    assert printed_by(code.format(True, WIDE_LAR), **shared) == f"{wide_order()}\n16 1"


def test_an_unknown_processor_gets_narrow_panels(monkeypatch):
    def unknown():
        raise RuntimeError("failed to get host cpu features.")

    monkeypatch.setattr(binding, "get_host_cpu_features", unknown)
    assert simd.panel_width() == 8


def test_wide_lar_runs_without_the_compiler():
    assert printed_by(WIDE_LAR, NUMBA_DISABLE_JIT=1) == wide_order()


def test_plain_loops_are_compiled_if_numbas_internals_have_changed():
    code = """
import numba, numpy as np, pytest
from solar_engine.runtime import simd
simd._generate = lambda context, *_: context.renamed_since
rng = np.random.default_rng(0)
multiply = numba.njit(lambda a, b, out: simd.multiply_panel(a, 0, b, 1, out, 0))
with pytest.warns(UserWarning, match="slower.*renamed_since"):
    for width in (8, 16):
        weights, panels, out = rng.random((5, 7)), rng.random((2, 7, width)), np.zeros((5, width))
        multiply(weights, panels, out)
        print(np.allclose(out, weights @ panels[1]))
"""
    assert printed_by(code).split() == ["True", "True"]
