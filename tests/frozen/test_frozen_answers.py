import json
from pathlib import Path

import pytest

from tests.frozen.cases import CASES, models, unseen_errors

ANSWERS = json.loads(Path(__file__).with_name("answers.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("case", CASES)
def test_every_method_gives_its_frozen_model(case):
    found = models(case)
    for name, frozen in ANSWERS[case]["models"].items():
        assert list(found[name]["coefficients"]) == list(frozen["coefficients"]), name
        for part, expected in frozen.items():
            assert found[name][part] == pytest.approx(expected, rel=1e-4, abs=1e-5), name


@pytest.mark.parametrize("case", CASES)
def test_the_errors_on_unseen_rows_are_the_frozen_ones(case):
    found = unseen_errors(case)
    for name, frozen in ANSWERS[case]["rmse"].items():
        assert found[name] == pytest.approx(frozen, rel=1e-6), name
