"""Other tools, behind one face. None of them is a dependency of the product.

pip install abess; apt-get install r-cran-glmnet r-cran-susier
"""

import subprocess
import tempfile
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

_READ = """
given <- commandArgs(TRUE)
shape <- as.integer(given[2:3])
data <- matrix(readBin(given[1], "double", prod(shape)), shape[1], byrow = TRUE)
given <- given[-(1:3)]
"""
_TIME_GLMNET = """
suppressMessages(library(glmnet))
is_cox <- given[1] == "cox"
x <- data[, -(1:(1 + is_cox))]
y <- if (is_cox) cbind(time = data[, 1], status = data[, 2]) else data[, 1]
once <- function(seed) {
  set.seed(seed)
  started <- Sys.time()
  folds <- sample(rep_len(1:10, nrow(x)))
  for (mix in as.numeric(given[-(1:2)])) {
    cv.glmnet(x, y, family = given[1], foldid = folds, alpha = mix)
  }
  as.numeric(Sys.time() - started, units = "secs")
}
cat(median(sapply(0:as.integer(given[2]), once)[-1]))
"""
_PREDICT_GLMNET = """
suppressMessages(library(glmnet))
set.seed(0)
known <- !is.na(data[, 1])
fit <- cv.glmnet(data[known, -1], data[known, 1], family = "binomial")
cat(sum(coef(fit, "lambda.min")[-1] != 0), predict(fit, data[!known, -1], "lambda.min"))
"""
_SUSIE = """
suppressMessages(library(susieR))
n <- as.integer(given[1])
for (first in seq(0, nrow(data) - 1, n)) {
  x <- data[first + 1:n, -1]
  y <- data[first + 1:n, 1]
  took <- system.time(fit <- suppressMessages(susie(x, y, L = as.integer(given[2]))))
  sets <- integer(ncol(x))
  for (k in seq_along(fit$sets$cs)) sets[fit$sets$cs[[k]]] <- sets[fit$sets$cs[[k]]] + 2^(k - 1)
  cat(took[1] + took[2], sets, "\\n")
}
"""
_ABESS = {
    "gaussian": "LinearRegression",
    "binomial": "LogisticRegression",
    "poisson": "PoissonRegression",
    "cox": "CoxPHSurvivalAnalysis",
}


def abess_selection(
    X: np.ndarray, y: np.ndarray, threads: int = 1, family: str = "gaussian"
) -> np.ndarray:
    """With abess's defaults."""
    import abess

    return np.flatnonzero(getattr(abess, _ABESS[family])(thread=threads).fit(X, y).coef_)


def glmnet_seconds(
    X: np.ndarray,
    y: np.ndarray,
    mixes: Sequence[float] = (1,),
    repeats: int = 7,
    family: str = "gaussian",
    patience: float | None = None,
) -> float:
    """The median time of ten-fold cv.glmnet for all of `mixes`, taken inside R.

    If the runs outlast `patience`, this is a lower bound.
    """
    try:
        data = np.column_stack([y, X])
        return _in_r(_TIME_GLMNET, data, family, repeats, *mixes, patience=patience)[0]
    except subprocess.TimeoutExpired as error:
        return error.timeout / (repeats + 1)


def glmnet_log_odds(X: np.ndarray, y: np.ndarray, new: np.ndarray) -> tuple[np.ndarray, float]:
    """cv.glmnet's log odds at its penalty of least error, and its number of columns."""
    data = np.column_stack([np.append(y, np.full(len(new), np.nan)), np.vstack([X, new])])
    size, *log_odds = _in_r(_PREDICT_GLMNET, data)
    return np.array(log_odds), size


def susie_sets(
    tables: Sequence[tuple[np.ndarray, np.ndarray]], n_effects: int
) -> list[tuple[list[np.ndarray], float]]:
    """susieR's credible sets and its processor time, for each of some (X, y) of one shape."""
    data = np.vstack([np.column_stack([y, X]) for X, y in tables])
    lines = np.reshape(_in_r(_SUSIE, data, len(tables[0][1]), n_effects), (len(tables), -1))
    bits = lines[:, 1:].astype(int)  # a column's k-th bit says whether the k-th set has it
    return [
        ([np.flatnonzero(own >> k & 1) for k in range(int(own.max()).bit_length())], seconds)
        for own, seconds in zip(bits, lines[:, 0], strict=True)
    ]


def _in_r(
    code: str, data: np.ndarray, *arguments: object, patience: float | None = None
) -> list[float]:
    with tempfile.TemporaryDirectory() as folder:
        data.tofile(path := Path(folder) / "data.bin")
        (script := Path(folder) / "peer.R").write_text(_READ + code)
        command = ["Rscript", script, path, *map(str, [*data.shape, *arguments])]
        printed = subprocess.run(command, capture_output=True, check=True, timeout=patience).stdout
    return [float(word) for word in printed.split()]


def print_table(rows: dict[str, dict[str, float]], digits: int) -> None:
    print(pd.DataFrame(rows).T.to_string(float_format=f"{{:.{digits}f}}".format), end="\n\n")
