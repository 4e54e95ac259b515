"""Pooled estimates and errors beside those of R's mice. It needs `Rscript`.

python -m benchmarks.inference.against_mice [--imputations 200] [--numbers norm|pmm]
"""

import argparse
import io
import subprocess

import numpy as np
import pandas as pd

from tests.inference.incomplete import TERMS, incomplete_study, pooled_figures

_MODELS = {
    "gaussian": "lm(y ~ a + b + c + smokes + site)",
    "binomial": "glm(y ~ a + b + c + smokes + site, family = binomial)",
    "cox": "survival::coxph(survival::Surv(y, event) ~ a + b + c + smokes + site)",
}
_SCRIPT = """
suppressMessages(library(mice))
d <- read.csv(file("stdin"), na.strings = "", stringsAsFactors = TRUE)
d$smokes <- factor(d$smokes)
if ("event" %in% names(d)) d$hazard <- nelsonaalen(d, y, event)
helpers <- make.predictorMatrix(d)
if ("event" %in% names(d)) helpers[, "y"] <- 0
methods <- replace(make.method(d), "a", "{numbers}")
imputed <- mice(d, {count}, methods, predictorMatrix = helpers, seed = 1, printFlag = FALSE)
write.csv(tail(pool(with(imputed, {model}))$pooled, 6)[c("estimate", "t", "b")], row.names = FALSE)
"""


def mice(family: str, count: int, numbers: str) -> pd.DataFrame:
    """Each term's pooled `estimate`, its variance `t`, and the variance `b` between imputations."""
    script = _SCRIPT.format(count=count, numbers=numbers, model=_MODELS[family])
    table = incomplete_study(family).to_csv(index=False)
    said = subprocess.check_output(["Rscript", "-e", script], input=table, text=True)
    return pd.read_csv(io.StringIO(said)).set_axis(TERMS)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--imputations", type=int, default=200)
    about = "how mice imputes numbers: by linear regression as Solar does, or by its default"
    parser.add_argument("--numbers", choices=["norm", "pmm"], default="norm", help=about)
    arguments = parser.parse_args()
    count = arguments.imputations
    for family in _MODELS:
        theirs, (coef, se) = mice(family, count, arguments.numbers), pooled_figures(family, count)
        table = {"coef": coef, "mice": theirs["estimate"], "se": se, "mice's": np.sqrt(theirs["t"])}
        table["between"] = np.sqrt(theirs["b"])
        table["in Monte Carlo errors"] = (coef - table["mice"]) / np.sqrt(2 * theirs["b"] / count)
        print(family, pd.DataFrame(table).round(4).to_string(), sep="\n", flush=True)


if __name__ == "__main__":
    main()
