"""An outcome that Solar lacks, in one file: a positive amount, fitted by gamma regression."""

import numpy as np

from solar_engine import InputError
from solar_engine.families.checks import Chart, Check, Series
from solar_engine.families.family import Family
from solar_engine.families.words import Words
from solar_engine.runtime.compiling import kernel


@kernel
def differentiate(rows, eta, out):
    for i in range(len(rows.values)):
        ratio = rows.values[i] * np.exp(-eta[i])
        out.residuals[i] = rows.weights[i] * (ratio - 1)
        out.curvatures[i] = rows.weights[i] * ratio


class Gamma(Family):
    name = "gamma"
    outcome = "a positive amount"
    ratio = "ratio of means"
    words = Words(
        kind="An amount",
        regression="gamma regression",
        multiplied="mean",
        above_one="larger",
        methods="We used gamma regression (Nelder and Wedderburn, 1972).",
        references={"Nelder and Wedderburn, 1972": "Nelder, J. A., & Wedderburn, R. W. M. (1972)."},
    )
    has_free_variance = True
    differentiate = staticmethod(differentiate)

    def row_losses(self, y, eta, weights):
        ratios = y.values * np.exp(-eta)
        return 2 * (ratios - 1 - np.log(ratios))

    def derivatives(self, y, eta, weights):
        ratios = y.values * np.exp(-eta)
        return weights * (1 - ratios), weights * ratios

    def null_fit(self, y, weights, offset=None):
        return np.log(np.average(y.values, weights=weights))

    def mean(self, eta):
        return np.exp(eta)

    def example(self, signal):
        return np.exp(signal / signal.std())

    def check(self, y, name):
        super().check(y, name)
        if y.values.min() <= 0:
            raise InputError(f"{name} is not always positive.")

    def checks(self, model, unseen):
        rows = model.rows
        dots = Series(rows.eta, rows.y.values / self.mean(rows.eta), "dots")
        yield Check([Chart("Relative misses", "Predicted", "Ratio", [dots])], "Expect no trend.")
