import signal
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pandas as pd
import psutil
import pytest

from solar_engine import Analysis, InputError, ScreenAndClean
from solar_engine.inference import permutation, screen_and_clean
from solar_engine.runtime.memory import free_bytes
from solar_engine.tables import limits
from tests.files import houses

SOLAR = [sys.executable, "-m", "solar_engine"]


@pytest.mark.parametrize("seconds", [0, 1, 3.5])
def test_an_interrupt_ends_in_one_line_wherever_it_lands(tmp_path, seconds):
    houses().to_csv(path := tmp_path / "t.csv", index=False)
    endless = "--target price --method bsolar --option bsolar.n_resamples=1000000"
    with subprocess.Popen(
        [*SOLAR, "select", path, *endless.split()],
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        while psutil.Process(process.pid).memory_info().rss < 30 * 2**20 and process.poll() is None:
            time.sleep(0.01)  # until Python itself has started, and the libraries are loading
        time.sleep(seconds)
        process.send_signal(signal.SIGINT)
        assert (process.stderr.read(), process.wait()) == (b"solar: stopped.\n", 130)


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="no device that is always full")
def test_a_full_disk_ends_in_one_line(tmp_path):
    houses().to_csv(path := tmp_path / "t.csv", index=False)
    with Path("/dev/full").open("w") as full:
        run = subprocess.run([*SOLAR, "inspect", path], stdout=full, stderr=subprocess.PIPE)
    assert run.returncode == 2
    assert run.stderr.count(b"\n") == 1 and b"No space left" in run.stderr


def test_permutations_in_pieces_give_the_same_p_values(monkeypatch):
    frame, sizes = houses(), []
    whole = ScreenAndClean(random_state=0).fit(frame.iloc[:, :5], frame.price).p_values_

    def watched(X, y, penalties, orders, **others):
        sizes.append(orders.size)
        return permutation.f_statistics(X, y, penalties, orders, **others)

    monkeypatch.setattr(permutation, "_CELLS_OF_ORDERS", 3000)
    monkeypatch.setattr(screen_and_clean, "f_statistics", watched)
    pieces = ScreenAndClean(random_state=0).fit(frame.iloc[:, :5], frame.price).p_values_
    assert pieces.tolist() == whole.tolist()
    assert max(sizes) <= 3000 < sum(sizes)


def test_a_matrix_that_would_not_fit_is_refused_before_it_is_built(monkeypatch):
    frame = pd.DataFrame(np.random.default_rng(0).normal(size=(5000, 301))).add_prefix("x")
    with pytest.raises(InputError, match=r"44,850 columns.*limit is 20,000"):
        Analysis(target="x0", interactions=["*"]).run(frame)
    assert free_bytes() > 2**20
    monkeypatch.setattr(limits, "free_bytes", lambda: 2**29)
    with pytest.raises(InputError, match=r"about \d\.\d GB of memory, and 0\.5 GB is free"):
        Analysis(target="x0", interactions=["*"]).run(frame.iloc[:, :101])


def test_running_out_of_memory_loses_no_finished_answer(solar, monkeypatch):
    def exhausted(*_, **__):
        raise MemoryError

    houses().to_csv("t.csv", index=False)
    monkeypatch.setattr(screen_and_clean, "f_statistics", exhausted)
    status, out, _ = solar("infer", "t.csv", "--target", "price", "--json")
    assert status == 0 and '"p_adjusted"' in out and "not enough memory" in out
    monkeypatch.setattr("solar_engine.cli.questions.prepare", exhausted)
    status, _, message = solar("infer", "t.csv", "--target", "price")
    assert status == 2 and message.count("\n") == 1
