"""A cached kernel is used again, unless something that was compiled into it has changed."""

import runpy
import shutil

import numba
import pytest

from solar_engine.locations import PACKAGE
from tests.runtime.fresh_process import printed_by

KERNEL = """
from constants import FACTOR
from runtime.compiling import kernel

@kernel
def scaled(x):
    return FACTOR * x
"""


def test_the_cache_notices_an_imported_number_and_an_edit_of_other_compiled_code(tmp_path):
    def result_and_hits():
        code = "from example import scaled; print(scaled(10), len(scaled.stats.cache_hits))"
        return printed_by(code, PYTHONPATH=tmp_path, NUMBA_CACHE_DIR=tmp_path / "cache")

    shutil.copytree(PACKAGE / "runtime", tmp_path / "runtime")
    (tmp_path / "example.py").write_text(KERNEL)
    (tmp_path / "constants.py").write_text("FACTOR = 2")
    assert [result_and_hits(), result_and_hits()] == ["20 0", "20 1"]
    (tmp_path / "constants.py").write_text("FACTOR = 3")
    assert result_and_hits() == "30 0"
    with (tmp_path / "runtime" / "simd.py").open("a") as source:
        source.write("# edited\n")
    assert result_and_hits() == "30 0"
    (tmp_path / "neighbour.py").write_text(KERNEL)
    assert result_and_hits() == "30 0"


def test_a_cache_that_cannot_be_written_costs_only_time(tmp_path):
    shutil.copytree(PACKAGE / "runtime", tmp_path / "runtime")
    (tmp_path / "example.py").write_text(KERNEL)
    (tmp_path / "constants.py").write_text("FACTOR = 2")
    no_room = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (0, 0))"
    code = f"from example import scaled; {no_room}; print(scaled(10))"
    assert printed_by(code, PYTHONPATH=tmp_path, NUMBA_CACHE_DIR=tmp_path / "cache") == "20"


@pytest.mark.parametrize("pattern", ["*.nbi", "*.nbc"], ids=["index", "data"])
def test_a_damaged_cache_costs_one_compilation(tmp_path, monkeypatch, pattern):
    def result_and_hits():
        scaled = runpy.run_path(str(tmp_path / "example.py"), run_name=__name__)["scaled"]
        return scaled(10), scaled(0.25), len(scaled.stats.cache_hits)

    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    source = KERNEL.replace("from constants import FACTOR", "FACTOR = 2")
    (tmp_path / "example.py").write_text(source.replace("runtime", "solar_engine.runtime"))
    assert result_and_hits() == (20, 0.5, 0)
    for damage in (lambda x: b"", lambda x: x[:5], lambda x: x[:-9], lambda x: bytes(len(x))):
        for path in tmp_path.rglob(pattern):
            path.write_bytes(damage(path.read_bytes()))
        assert [result_and_hits(), result_and_hits()] == [(20, 0.5, 0), (20, 0.5, 2)]


CALLER = """
import numpy as np
from solar_engine.runtime.callbacks import as_callback
from solar_engine.runtime.compiling import kernel

@kernel
def double(x):
    x[0] *= 2

@kernel
def square(x):
    x[0] *= x[0]

@kernel
def twice(step, x):
    step(x)
    step(x)
    return x[0]

pointers = [as_callback(step, np.ones(1)) for step in (double, square)]
results = [twice(pointer, np.full(1, 3.0)) for pointer in pointers]
"""


def test_one_cached_caller_serves_every_callback_and_a_damaged_one_heals(tmp_path, monkeypatch):
    def hits():
        found = runpy.run_path(str(tmp_path / "example.py"), run_name=__name__)
        assert found["results"] == [12, 81] and len(found["twice"].signatures) == 1
        return len(found["twice"].stats.cache_hits), found["pointers"][0].cache_hits

    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    (tmp_path / "example.py").write_text(CALLER)
    assert [hits(), hits()] == [(0, 0), (1, 1)]
    for pattern in ("*double*.nbi", "*double*.nbc"):
        for path in tmp_path.rglob(pattern):
            path.write_bytes(b"")
        assert [hits(), hits(), hits()] == [(1, 0), (1, 0), (1, 1)]
