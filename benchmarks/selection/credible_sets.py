"""How often the credible sets hold a true variable, and how well the probabilities are calibrated.

python -m benchmarks.selection.credible_sets {susie,unseen,noise,seeds} FOLDER [--repeats 100]
"""

import argparse
import time
import warnings
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from benchmarks.family_designs import UNSEEN, WITHOUT_SIGNAL, FamilyDesign
from benchmarks.hard_rows import series
from benchmarks.peers import print_table, susie_sets
from benchmarks.real_tables import FOLDER_HELP, real_frames, real_tables
from solar_engine import inclusion_probabilities
from solar_engine.runtime.threads import serial_blas

Rng = np.random.Generator
Columns = Callable[[Rng], np.ndarray]
_BANDS = [(0.05, 0.15), (0.4, 0.6), (0.7, 0.9), (0.92, 0.98), (0.98, 1.01)]


class Case(NamedTuple):
    X: np.ndarray
    y: np.ndarray
    truth: np.ndarray
    options: dict[str, Any]


def chain(n: int, p: int, correlation: float, rng: Rng) -> np.ndarray:
    """Normal columns, each of which correlates so much with the next."""
    return series(rng, (p + 200, n), correlation)[200:].T * np.sqrt(1 - correlation**2)


def blocks(rng: Rng) -> np.ndarray:
    """Ten blocks of 25 columns that correlate 0.8."""
    shared = np.repeat(rng.standard_normal((300, 10)), 25, axis=1)
    return np.sqrt(0.8) * shared + np.sqrt(0.2) * rng.standard_normal(shared.shape)


def skewed(n: int, p: int, rng: Rng) -> np.ndarray:
    return np.exp(1.2 * chain(n, p, 0.85, rng))


def unequal(X: np.ndarray, rng: Rng) -> np.ndarray:
    """Heavy-tailed noise, whose spread is the root of the product of two random columns."""
    return rng.standard_t(4, len(X)) * np.sqrt(np.prod(rng.choice(X, 2, axis=1), axis=1))


def planted(
    columns: Columns,
    n_true: int,
    snr: float,
    rng: Rng,
    noise: Callable[[np.ndarray, Rng], np.ndarray] | None = None,
    **options: Any,
) -> Case:
    """Effects of 0.5 to 1 for a standard deviation, with random signs, on random columns."""
    X = columns(rng)
    truth = rng.choice(X.shape[1], n_true, replace=False)
    effects = rng.uniform(0.5, 1, n_true) * rng.choice([-1, 1], n_true) / X[:, truth].std(axis=0)
    signal, errors = X[:, truth] @ effects, rng.standard_normal(len(X))
    if noise:
        errors = noise(X, rng)
        errors /= errors.std()
    return Case(X, signal + errors * (signal.std() or 1) / np.sqrt(snr), truth, options)


def in_schools(n_true: int, rng: Rng) -> Case:
    """Thirty schools of twenty. Fifteen of the 60 columns describe the school."""
    school = np.arange(600) % 30
    return planted(
        lambda rng: np.column_stack([chain(30, 15, 0.6, rng)[school], chain(600, 45, 0.8, rng)]),
        n_true,
        1,
        rng,
        lambda X, rng: 0.5 * rng.standard_normal(30)[school] + rng.standard_normal(600),
        groups=school,
    )


def in_time(n_true: int, rng: Rng) -> Case:
    def columns(rng: Rng) -> np.ndarray:
        return series(rng, (300, 40), 0.8)

    return planted(
        columns, n_true, 1, rng, lambda X, rng: series(rng, (300,), 0.8), validation="latest"
    )


def of_family(design: FamilyDesign, rng: Rng) -> Case:
    return Case(*design.draw(int(rng.integers(2**31))), {"family": design.family})


def designs(part: str, real: dict[str, np.ndarray]) -> dict[str, Callable[[Rng], Case]]:
    def table(name: str) -> Columns:
        return lambda rng: real[name]

    if part == "susie":
        return {
            "riboflavin": partial(planted, table("riboflavin"), 3, 4),
            "permeability": partial(planted, table("permeability"), 5, 3),
            "AR(0.95), 200 x 500": partial(planted, partial(chain, 200, 500, 0.95), 6, 2),
            "diabetes64": partial(planted, table("diabetes64"), 8, 1.5),
            "blocks at 0.8, 300 x 250": partial(planted, blocks, 15, 6),
            "independent, 150 x 300": partial(planted, partial(chain, 150, 300, 0), 12, 3),
        }
    size, families = (4, UNSEEN) if part == "unseen" else (0, WITHOUT_SIGNAL)
    return {
        "skewed, unequal noise": partial(
            planted, partial(skewed, 150, 120), size, 3, noise=unequal
        ),
        "35 x 60": partial(planted, partial(chain, 35, 60, 0.85), size, 6),
        "35 x 1,000": partial(planted, partial(chain, 35, 1000, 0.5), size // 2, 5),
        "pollution": partial(planted, table("pollution"), size, 3),
        "numeric Ames": partial(planted, table("numeric Ames"), 2 * size, 0.3),
        "schools": partial(in_schools, size),
        "time series": partial(in_time, size),
        **{str(design): partial(of_family, design) for design in families},
    }


def ours(case: Case, seed: int) -> tuple[list[np.ndarray], float, np.ndarray, bool]:
    """The sets, the processor time with Solar CV's, the probabilities, and whether chains agree."""
    started = time.process_time()
    found = inclusion_probabilities(case.X, case.y, random_state=seed, **case.options)
    seconds = time.process_time() - started
    sets = [found.probabilities.index.get_indexer(members) for members in found.sets]
    return sets, seconds, found.probabilities.to_numpy(), found.chains_agree


def scores(cases: Sequence[Case], runs: Sequence[Sequence[Any]]) -> dict[str, float]:
    pairs = [(case.truth, run[0]) for case, run in zip(cases, runs, strict=True)]
    is_found = [any(j in members for members in sets) for truth, sets in pairs for j in truth]
    is_false = [not np.isin(members, truth).any() for truth, sets in pairs for members in sets]
    return {
        "power": np.mean(is_found or np.nan),
        "sets": len(is_false),
        "false": np.mean(is_false or np.nan),
        "any set": np.mean([bool(sets) for _, sets in pairs]),
        "size": np.mean([len(members) for _, sets in pairs for members in sets] or np.nan),
        "seconds": np.mean([run[1] for run in runs]),
    }


def simulate(part: str, real: dict[str, np.ndarray], repeats: int) -> None:
    rows, given, is_true = {}, [], []
    for name, draw in designs(part, real).items():
        cases = [draw(np.random.default_rng([2029, repeat])) for repeat in range(repeats)]
        ours(cases[0], 0)  # loads the kernels
        runs = [ours(case, seed) for seed, case in enumerate(cases)]
        rows[name] = scores(cases, runs) | {"chains agree": np.mean([run[3] for run in runs])}
        if part == "susie":
            theirs = susie_sets([case[:2] for case in cases], max(len(cases[0].truth) + 5, 10))
            rows[f"{name}: susieR"] = scores(cases, theirs)
        given += [run[2] for run in runs]
        is_true += [np.isin(np.arange(case.X.shape[1]), case.truth) for case in cases]
    print_table(rows, 3)
    p, truth = np.concatenate(given), np.concatenate(is_true)
    bands = {f"{low} to {min(high, 1)}": (p >= low) & (p < high) for low, high in _BANDS}
    print_table(
        {
            name: {"variables": x.sum(), "given": p[x].mean(), "true": truth[x].mean()}
            for name, x in bands.items()
            if x.any()
        },
        3,
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=["susie", "unseen", "noise", "seeds"])
    parser.add_argument("folder", type=Path, help=FOLDER_HELP)
    parser.add_argument("--repeats", type=int, default=100)
    arguments = parser.parse_args()
    warnings.filterwarnings("ignore", "The sampler's chains")
    if arguments.part == "seeds":
        frame, response = real_frames(arguments.folder)["riboflavin"]
        X = frame.drop(columns=response).select_dtypes("number")
        for seed in range(arguments.repeats):
            found = inclusion_probabilities(X, frame[response], random_state=seed)
            print(seed, [(members[0], len(members)) for members in found.sets], found.chains_agree)
        return
    real = {name: X[:, X.std(axis=0) > 0] for name, X, _ in real_tables(arguments.folder)}
    with serial_blas():
        simulate(arguments.part, real, arguments.repeats)


if __name__ == "__main__":
    main()
