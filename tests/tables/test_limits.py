"""The memory check. `benchmarks/memory.py` measures the real peaks, which takes minutes."""

import pytest

from solar_engine import InputError
from solar_engine.families import BINOMIAL, GAUSSIAN
from solar_engine.tables import limits


def check(family, cores, free, monkeypatch):
    monkeypatch.setattr(limits, "thread_count", lambda _: cores)
    monkeypatch.setattr(limits, "free_bytes", lambda: free * 2**30)
    limits.check_memory(500_000, 100, family)


def test_a_table_that_fits_for_a_number_may_not_for_yes_or_no(monkeypatch):
    check(GAUSSIAN, 2, 3, monkeypatch)
    with pytest.raises(InputError, match=r"3\.0 GB is free"):
        check(BINOMIAL, 2, 3, monkeypatch)


def test_more_cores_need_more_memory_only_where_each_fold_copies_the_rows(monkeypatch):
    check(BINOMIAL, 2, 8, monkeypatch)
    check(GAUSSIAN, 16, 3, monkeypatch)
    with pytest.raises(InputError, match="memory"):
        check(BINOMIAL, 16, 8, monkeypatch)
