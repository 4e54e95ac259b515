"""Other tools, behind one face. None of them is a dependency of the product.

pip install abess; apt-get install r-cran-glmnet
"""

import subprocess
import tempfile
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

_TIME_GLMNET = """
suppressMessages(library(glmnet))
given <- commandArgs(TRUE)
shape <- as.integer(given[2:3])
data <- matrix(readBin(given[1], "double", prod(shape)), shape[1], byrow = TRUE)
x <- data[, -1]
mixes <- as.numeric(given[-(1:4)])
once <- function(seed) {
  set.seed(seed)
  started <- Sys.time()
  folds <- sample(rep_len(1:10, nrow(x)))
  for (mix in mixes) cv.glmnet(x, data[, 1], foldid = folds, alpha = mix)
  as.numeric(Sys.time() - started, units = "secs")
}
cat(median(sapply(0:as.integer(given[4]), once)[-1]))
"""


def abess_selection(X: np.ndarray, y: np.ndarray, threads: int = 1) -> np.ndarray:
    """With abess's defaults."""
    from abess import LinearRegression

    return np.flatnonzero(LinearRegression(thread=threads).fit(X, y).coef_)


def glmnet_seconds(
    X: np.ndarray, y: np.ndarray, mixes: Sequence[float] = (1,), repeats: int = 7
) -> float:
    """The median time of ten-fold cv.glmnet for all of `mixes`, taken inside R."""
    data = np.column_stack([y, X])
    with tempfile.TemporaryDirectory() as folder:
        data.tofile(path := Path(folder) / "data.bin")
        (script := Path(folder) / "time.R").write_text(_TIME_GLMNET)
        command = ["Rscript", script, path, *map(str, [*data.shape, repeats, *mixes])]
        return float(subprocess.run(command, capture_output=True, check=True).stdout)


def print_table(rows: dict[str, dict[str, float]], digits: int) -> None:
    print(pd.DataFrame(rows).T.to_string(float_format=f"{{:.{digits}f}}".format), end="\n\n")
