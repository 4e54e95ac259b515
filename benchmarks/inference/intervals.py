"""How often prediction intervals cover rows that played no part in the fit or the calibration."""

import argparse
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.real_tables import FOLDER_HELP, real_frames
from solar_engine import Analysis
from solar_engine.analysis.predicting.models import ModelStore
from solar_engine.analysis.validating.cross_validation import CrossValidation
from solar_engine.tables.encoding.new_rows import encode_new_rows

Pair = tuple[pd.DataFrame, pd.DataFrame]  # the rows to fit, and those to predict


def folds(frame: pd.DataFrame, repeats: int) -> Iterator[Pair]:
    for seed in range(repeats):
        part = np.random.default_rng(seed).permutation(len(frame)) % 5
        yield from ((frame[part != k], frame[part == k]) for k in range(5))


def simulated(n: int, n_groups: int = 0) -> Iterator[Pair]:
    """Three of ten columns matter. A group shares half of the noise's variance."""
    rng = np.random.default_rng(0)

    def table(rows: int, groups: int) -> pd.DataFrame:
        frame = pd.DataFrame(rng.normal(size=(rows, 10))).add_prefix("x")
        noise = rng.normal(size=rows)
        if groups:
            frame["group"] = np.arange(rows) % groups
            noise = (noise + rng.normal(size=groups)[frame["group"]]) / np.sqrt(2)
        return frame.assign(y=2 * frame.x0 + frame.x1 - frame.x2 + noise)

    return ((table(n, n_groups), table(500, 0)) for _ in range(100))


def judged(analysis: Analysis, fitted: pd.DataFrame, new: pd.DataFrame) -> pd.DataFrame:
    (result,) = analysis.run(fitted.reset_index(drop=True)).methods.values()
    design = result.design
    model = ModelStore(CrossValidation(analysis, design)).models([result])[result.key]
    ranges = {encoder.column: (-np.inf, np.inf) for encoder in design.encoding.encoders}
    X = encode_new_rows(new.reset_index(drop=True), design.encoding, ranges, list(ranges))[0]
    y = new[analysis.target].to_numpy(float)
    y = np.log(y) if analysis.log else y
    lower, upper = model.bounds(X, len(design.y))
    least, most = replace(model, calibration=None).bounds(X, len(design.y))
    return pd.DataFrame(
        {
            "fifth": model.fit.predict(X).argsort().argsort() * 5 // len(y),
            "covered": (lower <= y) & (y <= upper),
            "width": upper - lower,
            "formula_covered": (least <= y) & (y <= most),
            "formula_width": most - least,
        }
    )


def report(name: str, analysis: Analysis, pairs: Iterable[Pair]) -> None:
    rows = pd.concat([judged(analysis, *pair) for pair in pairs])
    fifths, means = rows.groupby("fifth").mean(), rows.mean()
    shares = [*fifths.covered, means.covered, fifths.formula_covered.min()]
    cells = " | ".join(f"{100 * share:.1f}" for share in shares)
    print(f"| {name} | {cells} | {means.width / means.formula_width:.2f} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", metavar="FOLDER", type=Path, help=FOLDER_HELP)
    tables, methods = real_frames(parser.parse_args().data), ["solar-cv"]
    print("| Table | Lowest fifth | 2 | 3 | 4 | Highest | All | Formula's worst fifth | Width |")
    print("|---|---|---|---|---|---|---|---|---|")
    repeats = {"Ames with dummies": 2, "sydney_sales": 1, "diabetes64": 4, "riboflavin": 4}
    for name in (name for name in repeats if name in tables):
        frame, target = tables[name]
        for log in ([], [target]) if "price" in target.lower() else ([],):
            analysis = Analysis(target=target, log=log, methods=methods)
            label = f"{name}, log" if log else name
            report(label, analysis, folds(frame, repeats[name]))
            if name.startswith("Ames"):
                report(f"{label}, its fitted rows", analysis, [(frame, frame)])
    for n in (20, 50, 500):
        report(f"Simulated, {n} rows", Analysis(target="y", methods=methods), simulated(n))
    grouped = Analysis(target="y", methods=methods, split_by="group")
    report("Simulated, 10 groups of 20", grouped, simulated(200, 10))


if __name__ == "__main__":
    main()
