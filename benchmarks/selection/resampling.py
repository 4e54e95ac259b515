"""Solar's relatives and bolasso on the solar paper's design: sizes, and the cost of resampling.

python -m benchmarks.selection.resampling [--repeats 200]
"""

import argparse
import time
import warnings

import numpy as np
from joblib import Parallel, delayed
from sklearn.linear_model import LassoCV

from benchmarks.peers import print_table
from benchmarks.speed.fits import median_seconds
from solar_engine import Bolasso, BootstrapSolar, Solar, SolarCD
from solar_engine.simulation.designs import Simulated, equicorrelated

SIZES = [(100, 100), (100, 200), (400, 200)]


def sizes(p: int, n: int, repeat: int, with_bolasso: bool) -> dict[str, float]:
    data = equicorrelated(n, p, random_state=np.random.default_rng([p, n, repeat]))
    selectors = {"solar": Solar(), "solar-cd": SolarCD()}
    if with_bolasso:
        selectors["bolasso-H"] = Bolasso(threshold=1)
    return {
        name: selector.set_params(random_state=repeat).fit(data.X, data.y).get_support().sum()
        for name, selector in selectors.items()
    }


def seconds(data: Simulated) -> dict[str, float]:
    """All on one thread."""
    bsolar = median_seconds(
        lambda seed: BootstrapSolar(n_resamples=3, random_state=seed).fit(data.X, data.y), 21
    )
    bolasso = median_seconds(lambda seed: Bolasso(random_state=seed).fit(data.X, data.y), 1)
    started = time.perf_counter()
    for rows in np.random.default_rng(0).integers(len(data.y), size=(256, len(data.y))):
        LassoCV(cv=10).fit(data.X[rows], data.y[rows])
    loop = time.perf_counter() - started
    return {
        "bsolar-3": bsolar,
        "bolasso": bolasso,
        "LassoCV loop": loop,
        "bsolar-3 / bolasso": bsolar / bolasso,
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=200, help="bolasso runs on a twentieth")
    repeats = parser.parse_args().repeats
    warnings.simplefilter("ignore")
    print_table({"100/100, seconds": seconds(equicorrelated(100, 100, random_state=0))}, 4)
    rows = {}
    for p, n in SIZES:
        runs = Parallel(n_jobs=-1)(delayed(sizes)(p, n, k, k % 20 == 0) for k in range(repeats))
        rows[f"{p}/{n}"] = {
            name: np.mean([run[name] for run in runs if name in run]) for name in runs[0]
        }
    print_table(rows, 2)


if __name__ == "__main__":
    main()
