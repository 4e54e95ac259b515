"""A Dask cluster of two worker processes on this machine."""

import json
import os
import signal

import numpy as np
import pytest
from distributed import Client, LocalCluster
from joblib import parallel_config

from solar_engine import Bolasso, BootstrapSolar, MultiSplit
from solar_engine.cli import main
from solar_engine.runtime.dask_workers import spread_map
from solar_engine.runtime.progress import listening
from solar_engine.simulation.designs import equicorrelated
from tests.files import houses

DATA = equicorrelated(80, 30, signals=(1, 0.5, 0.3), random_state=0)


@pytest.fixture(scope="module")
def client():
    options = {"n_workers": 2, "threads_per_worker": 1, "dashboard_address": None}
    with (
        LocalCluster(host="127.0.0.1", **options) as cluster,
        Client(cluster, set_as_default=False) as client,
    ):
        yield client


@pytest.mark.parametrize(
    ("selector", "result"),
    [
        (BootstrapSolar(), "frequencies_"),
        (MultiSplit(screen=BootstrapSolar(n_resamples=2), n_splits=6), "p_values_"),
    ],
)
def test_the_cluster_gives_what_threads_give(client, selector, result):
    expected = getattr(selector.set_params(random_state=0, n_jobs=2).fit(DATA.X, DATA.y), result)
    with parallel_config(backend="dask", client=client):
        np.testing.assert_array_equal(getattr(selector.fit(DATA.X, DATA.y), result), expected)


def test_each_worker_gets_the_data_once(client):
    data = np.arange(100_000)
    with parallel_config(backend="dask", client=client):
        copies = set(spread_map(lambda _: (os.getpid(), id(data), int(data.sum())), range(60), 1))
    assert {pid for pid, _, _ in copies} <= set(client.run(os.getpid).values())
    assert len(copies) == len({pid for pid, _, _ in copies})


def test_the_command_line_takes_a_scheduler(client, tmp_path, capsys):
    houses().to_csv(path := tmp_path / "t.csv", index=False)
    command = ["select", str(path), "--target", "price", "--method", "bsolar", "--json"]
    main(command)
    expected = json.loads(capsys.readouterr().out)
    before = client.run_on_scheduler(lambda dask_scheduler: dask_scheduler.n_tasks)
    assert main([*command, "--scheduler", client.scheduler.address]) == 0
    assert json.loads(capsys.readouterr().out) == expected
    assert client.run_on_scheduler(lambda dask_scheduler: dask_scheduler.n_tasks) > before


def test_the_result_survives_the_loss_of_a_worker(client):
    selector = Bolasso(n_resamples=200, random_state=0)
    expected = selector.fit(DATA.X, DATA.y).frequencies_
    victims, stopped_at = list(client.run(os.getpid).values())[:1], []

    def stop_a_worker(fraction):
        if victims and fraction > 0.05:
            os.kill(victims.pop(), signal.SIGKILL)
            stopped_at.append(fraction)

    with parallel_config(backend="dask", client=client), listening(stop_a_worker):
        found = selector.fit(DATA.X, DATA.y).frequencies_
    assert stopped_at[0] < 0.5
    np.testing.assert_array_equal(found, expected)


def test_one_worker_thread_is_enough():
    options = {"n_workers": 1, "threads_per_worker": 1, "dashboard_address": None}
    with (
        LocalCluster(host="127.0.0.1", **options) as cluster,
        Client(cluster, set_as_default=False) as client,
        parallel_config(backend="dask", client=client),
    ):
        assert spread_map(lambda k: k * k, range(5), 1) == [0, 1, 4, 9, 16]
