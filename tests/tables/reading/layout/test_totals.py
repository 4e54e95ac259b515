"""Totals are known by their numbers, whatever they are called and wherever they stand."""

import numpy as np
import pandas as pd
import pytest

from tests.tables.reading.text_files import read


def towns(n, seed=0):
    rng = np.random.default_rng(seed)
    people = rng.uniform(2000, 30000, n)
    amounts = {"people": people, "old": people * rng.uniform(0.1, 0.3, n)}
    frame = pd.DataFrame(amounts | {"cars": people * rng.uniform(0.2, 0.7, n)}).round()
    frame.insert(0, "name", [f"町{seed}_{k}" for k in range(n)])
    return frame.assign(rate=rng.uniform(5, 60, n).round(1))


def summed(parts, name="圏"):
    leaves = parts[parts.name.str.startswith("町")]
    row = leaves[["people", "old", "cars"]].sum().to_dict()
    return pd.DataFrame([{"name": name, **row, "rate": round(leaves.rate.mean(), 1)}])


def grouped(groups, above):
    return [pd.concat([summed(x), x] if above else [x, summed(x)]) for x in groups]


def table_of(*frames, **options):
    return read(pd.concat(frames).to_csv(index=False), **options)


def has_only_towns(table, n):
    return len(table.frame) == n and table.frame.name.str.startswith("町").all()


@pytest.mark.parametrize("above", [True, False])
@pytest.mark.parametrize("grand_above", [True, False])
@pytest.mark.parametrize("sizes", [(5, 9, 4, 7), (2, 3, 1, 6, 2, 2), (900, 700, 800, 600)])
def test_nested_totals_are_left_out_and_can_be_put_back(above, grand_above, sizes):
    counties = grouped([towns(n, seed) for seed, n in enumerate(sizes)], above)
    states = grouped([pd.concat(counties[:2]), pd.concat(counties[2:])], above)
    (whole,) = grouped([pd.concat(states)], grand_above)
    table = table_of(whole)
    assert has_only_towns(table, sum(sizes)) and not table.doubts
    (way,) = (way for note in table.notes for way in note.remedies)
    back = table_of(whole, **way.changed_reading({}))
    assert len(back.frame) == len(whole) and not back.notes


def test_totals_are_found_in_spite_of_rounding_and_empty_cells():
    whole = pd.concat(grouped([towns(8, seed) for seed in range(5)], True), ignore_index=True)
    whole[["people", "old", "cars"]] = (whole[["people", "old", "cars"]] / 100).round()
    whole.loc[3, "people"] = whole.loc[22, "cars"] = np.nan
    assert has_only_towns(table_of(whole), 40)


def test_one_column_is_enough_for_subtotals_that_cover_the_table():
    whole = pd.concat(grouped([towns(6, seed) for seed in range(5)], True))
    assert has_only_towns(table_of(whole[["name", "people"]]), 30)


def test_a_total_is_found_in_the_middle_of_its_parts():
    parts = towns(30)
    assert has_only_towns(table_of(parts[:17], summed(parts), parts[17:]), 30)


def settled(frames, n):
    """Whether the table raises one doubt, whose first button leaves the towns and the other all."""
    (doubt,) = table_of(*frames).doubts
    out, kept = (table_of(*frames, **way.changed_reading({})) for way in doubt.remedies)
    return has_only_towns(out, n) and len(kept.frame) > n and not out.doubts + kept.doubts


def test_a_block_of_subtotals_apart_from_their_parts_is_doubted():
    parts = towns(40)
    assert settled([*(summed(parts[k::4]) for k in range(4)), parts], 40)


def test_a_level_that_sums_up_the_others_is_doubted():
    parts = towns(24).assign(sex=["f", "m"] * 12)
    both = pd.concat(summed(parts[k : k + 2]) for k in range(0, 24, 2)).assign(sex="t")
    assert settled([pd.concat([parts, both]).sample(frac=1, random_state=0)], 24)


def test_a_total_of_more_rows_than_are_listed_is_doubted():
    parts = towns(20)
    assert settled([summed(parts), parts[:18]], 18)


def test_a_group_that_does_not_add_up_among_others_that_do_is_doubted():
    groups = grouped([towns(8, seed) for seed in range(5)], True)
    groups[2] = groups[2][:-1]
    assert settled(groups, 39)


def test_a_mean_needs_no_name_and_the_statistics_after_it_are_doubted():
    parts = towns(30)
    figures = parts.drop(columns="name").agg(["mean", "std"]).round(2).assign(name=["平均", "偏差"])
    assert has_only_towns(table_of(parts, figures[:1]), 30)
    assert settled([parts, figures], 30)


@pytest.mark.parametrize("seed", range(12))
def test_ordinary_tables_have_no_totals(seed):
    rng, n = np.random.default_rng(seed), [8, 40, 400][seed % 3]
    size = np.sort(rng.lognormal(7, 1.5, n))[::-1].round()
    tables = [
        {"a": rng.poisson(3, n), "b": rng.poisson(2, n), "c": rng.integers(1, 6, n)},
        {"km": size, "miles": size * 0.621371, "metres": size * 1000},
        {"dose": 1000 / 2 ** (np.arange(n) % 8), "time": 10 + 10 * (np.arange(n) % 3)},
        {"wage": rng.integers(200, 900, n) / 40.3399, "share": rng.integers(1, 9, n) / 7},
    ]
    for columns in tables:
        table = read(pd.DataFrame(columns).to_csv(index=False))
        assert len(table.frame) == n and not any("total" in note for note in table.notes)
