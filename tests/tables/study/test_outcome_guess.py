import numpy as np
import pytest

from solar_engine import Analysis
from solar_engine.tables.design import prepare
from solar_engine.tables.diagnostics.advice import design_warnings, response_hints
from tests.outcomes import outcomes

COUNTS = np.random.default_rng(0).geometric(0.25, 600) - 1


@pytest.mark.parametrize(
    ("name", "values", "family"),
    [
        ("y", COUNTS, "poisson"),
        ("Claims", 10 * COUNTS + 1, "poisson"),
        ("n_children", np.minimum(COUNTS // 4, 3), "poisson"),
        ("y", np.minimum(COUNTS // 4, 3), "gaussian"),
        ("y", 10 * COUNTS, "gaussian"),
        ("y", COUNTS / 2, "gaussian"),
        ("age", COUNTS, "gaussian"),
        ("YearsAtCompany", COUNTS, "gaussian"),
        ("pain_score", COUNTS, "gaussian"),
    ],
)
def test_a_count_is_told_from_codes_amounts_and_durations(name, values, family):
    assert Analysis.suggested(outcomes("poisson").assign(**{name: values}), name).family == family


@pytest.mark.parametrize(
    ("time", "status", "values", "events"),
    [
        ("rfstime", "status", (0, 1), ["1"]),
        ("time", "status", (1, 2), ["2", "1"]),
        ("OS_MONTHS", "OS_STATUS", ("0:LIVING", "1:DECEASED"), ["1:DECEASED"]),
        ("tenure", "Churn", ("No", "Yes"), ["Yes"]),
        ("days", "censored", (1, 0), ["0"]),
        ("days", "survived", ("alive", "dead"), ["dead"]),
        ("durat", "cens", (0, 1), ["1", "0"]),
        ("time", "status", ("single", "married"), []),
        ("time", "smoking_status", (0, 1), []),
        ("age_years", "died", (0, 1), []),
        ("total_day_minutes", "churn", ("no", "yes"), []),
    ],
)
def test_a_time_beside_its_events_is_offered_from_either_side(time, status, values, events):
    table = outcomes("cox")
    table["status"] = table.status.map(dict(zip(["alive", "dead"], values, strict=True)))
    table = table.rename(columns={"y": time, "status": status})
    for target in (time, status):
        design = prepare(table, Analysis.suggested(table, target))
        said = [*design_warnings(design), *response_hints(design)]
        offered = [
            x.settings for one in said if one.code == "likely-survival" for x in one.remedies
        ]
        found = [(x["target"], x["event"], x["positive"]) for x in offered]
        assert found == [(time, status, level) for level in events]
