"""The time of one fit, beside scikit-learn's LassoCV.

python -m benchmarks.speed [--table FILE RESPONSE]...
"""

import argparse
import time
import warnings
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd
from sklearn.linear_model import LassoCV

from solar_engine import Solar
from solar_engine.simulation.designs import equicorrelated

SIZES = [(100, 100), (400, 200), (1200, 600), (57, 11_974)]


def median_seconds(fit: Callable[[int], object], repeats: int) -> float:
    fit(0)
    times = []
    for seed in range(repeats):
        started = time.perf_counter()
        fit(seed)
        times.append(time.perf_counter() - started)
    return float(np.median(times))


def measure(X: np.ndarray, y: np.ndarray) -> dict[str, float]:
    solar = median_seconds(lambda seed: Solar(n_jobs=2, random_state=seed).fit(X, y), 21)
    lasso = median_seconds(lambda _: LassoCV(cv=10, n_jobs=2).fit(X, y), 3)
    return {"Solar, ms": 1000 * solar, "LassoCV, ms": 1000 * lasso, "ratio": lasso / solar}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--table", nargs=2, action="append", default=[])
    warnings.simplefilter("ignore")
    rows = {}
    for p, n in SIZES:
        data = equicorrelated(n, p, random_state=0)
        rows[f"{p}/{n}"] = measure(data.X, data.y)
    for path, response in parser.parse_args().table:
        frame = pd.read_csv(path)
        rows[Path(path).stem] = measure(
            frame.drop(columns=response).to_numpy(), frame[response].to_numpy()
        )
    print(pd.DataFrame(rows).T.to_string(float_format="{:.1f}".format))


if __name__ == "__main__":
    main()
