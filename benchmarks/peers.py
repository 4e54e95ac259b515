"""Other tools, behind one face. None of them is a dependency of the product.

pip install abess; apt-get install r-cran-glmnet
"""

import subprocess
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

_TIME_GLMNET = """
suppressMessages(library(glmnet))
given <- commandArgs(TRUE)
shape <- as.integer(given[2:3])
data <- matrix(readBin(given[1], "double", prod(shape)), shape[1], byrow = TRUE)
x <- data[, -1]
once <- function(seed) {
  set.seed(seed)
  started <- Sys.time()
  cv.glmnet(x, data[, 1], nfolds = 10)
  as.numeric(Sys.time() - started, units = "secs")
}
cat(median(sapply(0:7, once)[-1]))
"""


def abess_selection(X: np.ndarray, y: np.ndarray, threads: int = 1) -> np.ndarray:
    """With abess's defaults."""
    from abess import LinearRegression

    return np.flatnonzero(LinearRegression(thread=threads).fit(X, y).coef_)


def glmnet_seconds(X: np.ndarray, y: np.ndarray) -> float:
    """The median time of cv.glmnet, taken inside R."""
    data = np.column_stack([y, X])
    with tempfile.TemporaryDirectory() as folder:
        data.tofile(path := Path(folder) / "data.bin")
        (script := Path(folder) / "time.R").write_text(_TIME_GLMNET)
        command = ["Rscript", script, path, *map(str, data.shape)]
        return float(subprocess.run(command, capture_output=True, check=True).stdout)


def print_table(rows: dict[str, dict[str, float]], digits: int) -> None:
    print(pd.DataFrame(rows).T.to_string(float_format=f"{{:.{digits}f}}".format), end="\n\n")
