"""The memory check. `benchmarks/speed/memory.py` measures the real peaks, which takes minutes."""

import pytest

from solar_engine import InputError
from solar_engine.families import FAMILIES
from solar_engine.tables import limits


def check(family, cores, free, monkeypatch):
    monkeypatch.setattr(limits, "thread_count", lambda _: cores)
    monkeypatch.setattr(limits, "free_bytes", lambda: free * 2**30)
    limits.check_memory(500_000, 100, family)


def test_a_table_that_fits_for_a_number_may_not_for_yes_or_no(monkeypatch):
    check(FAMILIES["gaussian"], 2, 3, monkeypatch)
    with pytest.raises(InputError, match=r"3\.0 GB is free"):
        check(FAMILIES["binomial"], 2, 3, monkeypatch)


def test_more_cores_need_more_memory_only_where_each_fold_copies_the_rows(monkeypatch):
    check(FAMILIES["binomial"], 2, 8, monkeypatch)
    check(FAMILIES["gaussian"], 16, 3, monkeypatch)
    with pytest.raises(InputError, match="memory"):
        check(FAMILIES["binomial"], 16, 8, monkeypatch)
