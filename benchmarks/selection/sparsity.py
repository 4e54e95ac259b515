"""Table 2 of Xu and Fisher (2022): how many variables each method selects, and how many are true.

python -m benchmarks.selection.sparsity [--repeats 200]
"""

import argparse

import numpy as np
import pandas as pd

from solar_engine import BootstrapSolar, Solar, holdout_test
from solar_engine.simulation.designs import PAPER_SIZES, equicorrelated


def counts(p: int, n: int, repeat: int) -> dict[str, int]:
    data = equicorrelated(n, p, random_state=np.random.default_rng([p, n, repeat]))
    solar = Solar(random_state=repeat).fit(data.X, data.y).get_support(indices=True)
    p_values = holdout_test(data.X, data.y, solar, random_state=repeat)["p_value"].to_numpy()
    bsolar = BootstrapSolar(threshold=1, random_state=repeat, n_jobs=-1).fit(data.X, data.y)
    selections = {
        "solar": solar,
        "solar + hold-out": solar[p_values <= 0.05],
        "bsolar-10H": bsolar.get_support(indices=True),
    }
    figures = {"too large to test": int(np.isnan(p_values).any())}
    for name, chosen in selections.items():
        figures[f"{name}, selected"] = len(chosen)
        figures[f"{name}, true"] = np.isin(chosen, data.truth).sum()
    return figures


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=200)
    repeats = range(parser.parse_args().repeats)
    means = {
        f"{p}/{n}": pd.DataFrame(counts(p, n, repeat) for repeat in repeats).mean()
        for p, n in PAPER_SIZES
    }
    print(pd.DataFrame(means).to_string(float_format="{:.3f}".format))


if __name__ == "__main__":
    main()
