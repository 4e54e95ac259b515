"""Simulated samples with a yes-or-no outcome, a count and a survival time.

Each has a trap for the reader of a simple comparison; sample_data/README.md tells the stories.
"""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from scipy.special import expit

from solar_engine.runtime.arrays import Floats, Indices

# The change in the log of the odds, the rate or the hazard: for a unit, a step, or a "Yes".
STAFF_EFFECTS = {"Overtime": 1.2, "LikesJob": -0.5, "YearsHere": -0.14, "CommuteKm": 0.04}
CLAIM_EFFECTS = {"DriverAge": -0.022, "ThousandKm": 0.04, "City": 0.45}
PATIENT_EFFECTS = {"NewDrug": -0.6, "TumourMm": 0.045, "Nodes": 0.13, "Age": 0.03}

AGREEMENT = ("Strongly disagree", "Disagree", "Neutral", "Agree", "Strongly agree")


def simulate_staff(n_rows: int = 1200, random_state: int = 0) -> pd.DataFrame:
    """Simulate who leaves a firm. Leavers are younger and paid less, only as they are newer."""
    rng = np.random.default_rng(random_state)
    years, mood = np.minimum(rng.gamma(2, 3.5, n_rows), 35).round(), rng.normal(size=n_rows)

    def answer(feeling: Floats) -> Indices:
        return np.digitize(feeling, [-1.4, -0.6, 0.1, 1.0])

    table = pd.DataFrame(
        {
            "Age": np.minimum(20 + years + rng.gamma(3, 3, n_rows), 67).round(),
            "YearsHere": years,
            "Salary": (48_000 * np.exp(0.03 * years + rng.normal(0, 0.15, n_rows))).round(-2),
            "Department": rng.choice(["Sales", "Research", "Support", "Finance"], n_rows),
            "Overtime": rng.random(n_rows) < 0.3,
            "CommuteKm": rng.gamma(2, 7, n_rows).round(),
            "TrainingDays": rng.poisson(3, n_rows),
            "LikesJob": answer(mood),
            "LikesManager": answer(0.6 * mood + 0.8 * rng.normal(size=n_rows)),
        }
    )
    table.insert(
        0, "Left", rng.random(n_rows) < expit(_linear_predictor(table, STAFF_EFFECTS) - 1.6)
    )
    for name in ("LikesJob", "LikesManager"):
        table[name] = np.take(AGREEMENT, table[name])
    return _as_typed(table)


def simulate_claims(n_rows: int = 2500, random_state: int = 1) -> pd.DataFrame:
    """Simulate insurance claims. Loyal customers claim more, only as they are insured longer."""
    rng = np.random.default_rng(random_state)
    is_member, power = rng.random(n_rows) < 0.4, rng.lognormal(4.5, 0.3, n_rows)
    is_city, car_age = rng.random(n_rows) < 0.45, rng.integers(0, 16, n_rows)
    value = 350 * power * np.exp(rng.normal(0, 0.2, n_rows) - 0.1 * car_age)
    table = pd.DataFrame(
        {
            "YearsInsured": (0.2 + rng.gamma(3, np.where(is_member, 1.8, 0.8))).round(1),
            "LoyaltyScheme": is_member,
            "DriverAge": rng.integers(25, 76, n_rows),
            "ThousandKm": rng.gamma(5, 2.8, n_rows).round(1),
            "City": is_city,
            "Garage": rng.random(n_rows) < np.where(is_city, 0.25, 0.75),
            "CarAge": car_age,
            "PowerKw": power.round(),
            "CarValue": value.round(-2),
            "Colour": rng.choice(["White", "Black", "Silver", "Blue", "Red"], n_rows),
        }
    )
    proneness = rng.gamma(4, 1 / 4, n_rows)  # unrecorded, so the counts are overdispersed
    rate = 0.2 * np.exp(_linear_predictor(table, CLAIM_EFFECTS)) * proneness
    table.insert(0, "Claims", rng.poisson(rate * table["YearsInsured"]))
    return _as_typed(table)


def simulate_patients(n_rows: int = 900, random_state: int = 0) -> pd.DataFrame:
    """Simulate survival times. More die on the new drug, only because sicker patients get it."""
    rng = np.random.default_rng(random_state)
    illness, age = rng.normal(size=n_rows), np.clip(rng.normal(62, 10, n_rows), 30, 90)
    size = np.maximum(32 + 10 * illness + rng.normal(0, 6, n_rows), 4).round()
    nodes = rng.poisson(3 * np.exp(0.45 * illness))
    table = pd.DataFrame(
        {
            "NewDrug": rng.random(n_rows) < expit(0.11 * (size - 32) + 0.25 * (nodes - 3)),
            "Age": age.round(),
            "Sex": rng.choice(["Female", "Male"], n_rows),
            "TumourMm": size,
            "Nodes": nodes,
            "Marker": (20 + 3 * illness + rng.normal(0, 4, n_rows)).round(1),
            "BloodPressure": (100 + 0.5 * age + rng.normal(0, 12, n_rows)).round(),
            "BMI": rng.normal(26, 4, n_rows).round(1),
            "Hospital": rng.choice(["North", "South", "West"], n_rows),
        }
    )
    hazard = np.exp(_linear_predictor(table, PATIENT_EFFECTS))
    death, last_seen = 48 * (rng.exponential(1 / hazard)) ** 0.8, rng.uniform(12, 84, n_rows)
    table.insert(0, "Months", np.ceil(10 * np.minimum(death, last_seen)) / 10)
    table.insert(1, "Status", np.where(death <= last_seen, "Died", "Alive"))
    return _as_typed(table)


def _linear_predictor(table: pd.DataFrame, effects: Mapping[str, float]) -> Floats:
    """Each row's sum of effects times values, centred on its mean."""
    eta = table[list(effects)].to_numpy(float) @ list(effects.values())
    return eta - eta.mean()


def _as_typed(table: pd.DataFrame) -> pd.DataFrame:
    """The table as a person would type it: Yes and No, and whole numbers without ".0"."""
    answers = {x: np.where(table[x], "Yes", "No") for x in table.select_dtypes(bool)}
    return table.assign(**answers).convert_dtypes()
