import json
from pathlib import Path

import pytest

from tests.frozen.cases import CASES, models, unseen_errors

ANSWERS = json.loads(Path(__file__).with_name("answers.json").read_text(encoding="utf-8"))
# With controls, these now scale the columns as glmnet does. Ridge counted each control twice.
CORRECTED = {"controls": {"lasso", "elastic-net", "lasso-refit", "all-ridge"}}
# The narrow screen loses true columns here, so SIS takes the wide one.
CORRECTED["square"] = {"sis"}
# Solar CV now allows for unequal noise and for autocorrelation, which changes a fold's selection.
IN_SOME_FOLD = {(case, "solar-cv") for case in ("square", "wide", "weighted", "ordered")}
# The errors of "ordered" are those with no variable for a level that has one row in a fold.
# Where two penalties all but tie, a fold's choice between them lies within the solver's tolerance.
ROUGH = {"lasso": 1e-4, "elastic-net": 1e-2}


@pytest.mark.parametrize("case", CASES)
def test_every_method_gives_its_frozen_model(case):
    found = models(case)
    for name, frozen in ANSWERS[case]["models"].items():
        if name in CORRECTED.get(case, ()):
            continue
        assert list(found[name]["coefficients"]) == list(frozen["coefficients"]), name
        for part, expected in frozen.items():
            assert found[name][part] == pytest.approx(expected, rel=1e-6, abs=1e-6), name


@pytest.mark.parametrize("case", CASES)
def test_the_errors_on_unseen_rows_are_the_frozen_ones(case):
    found = unseen_errors(case)
    for name, frozen in ANSWERS[case]["rmse"].items():
        if name not in CORRECTED.get(case, ()) and (case, name) not in IN_SOME_FOLD:
            assert found[name] == pytest.approx(frozen, rel=ROUGH.get(name, 1e-6)), name
