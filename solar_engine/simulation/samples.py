"""The tables that ship with the app."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from solar_engine.families import implied_family
from solar_engine.families.outcome import Outcome
from solar_engine.locations import APP_ROOT
from solar_engine.simulation.designs import Simulated
from solar_engine.simulation.stories import CLAIM_EFFECTS, PATIENT_EFFECTS, STAFF_EFFECTS
from solar_engine.simulation.sydney import TRUE_EFFECTS


@dataclass(frozen=True)
class Truth:
    """A simulation's response, and the columns from which it was really made."""

    response: str
    columns: tuple[str, ...]


def truth_of(data: object) -> Truth | None:
    """The `Truth` of a study's data; None unless they are a regression with known coefficients."""
    if not isinstance(data, Simulated):
        return None
    return Truth(data.table.columns[0], tuple(data.names[column] for column in data.truth))


@dataclass(frozen=True)
class Sample:
    """An example table that the app offers, with its outcome and the settings that suit it."""

    title: str
    file_name: str
    response: str
    about: str
    log: tuple[str, ...] = ()
    truth: Truth | None = None
    positive: str | None = None
    event: str | None = None
    exposure: str | None = None

    @property
    def outcome(self) -> Outcome:
        """The sample's outcome, with the family that its other settings imply."""
        implying = Outcome(
            target=self.response, positive=self.positive, event=self.event, exposure=self.exposure
        )
        return replace(implying, family=implied_family(implying).name)

    @property
    def settings(self) -> dict[str, Any]:
        """The arguments of `Analysis` with which the sample opens."""
        return vars(self.outcome) | {"log": self.log}

    @property
    def path(self) -> Path:
        return APP_ROOT / "sample_data" / self.file_name


SAMPLES = [
    Sample(
        "Sydney-style house prices (simulated)",
        "sydney_simulated.csv",
        "Price",
        "Simulated, not real sales. The columns follow the Sydney table of Xu and Fisher (2022).",
        log=("Price",),
        truth=Truth("Price", tuple(TRUE_EFFECTS)),
    ),
    Sample(
        "Diabetes progression",
        "diabetes.csv",
        "progression",
        "Patients' progression after a year, from Efron, Hastie, Johnstone and Tibshirani (2004).",
    ),
    Sample(
        "Ames house prices",
        "ames.csv",
        "Sale_Price",
        "Sales in Ames, Iowa, from De Cock (2011), by way of R's modeldata.",
    ),
    Sample(
        "Drug permeability (more columns than rows)",
        "permeability.csv",
        "permeability",
        "Molecular fingerprints from Kuhn and Johnson (2013), by way of R's modeldata.",
    ),
    Sample(
        "Who leaves the firm: yes or no (simulated)",
        "staff_simulated.csv",
        "Left",
        "Simulated, not real staff. Leavers are younger and paid less. Is that why they leave?",
        truth=Truth("Left", tuple(STAFF_EFFECTS)),
        positive="Yes",
    ),
    Sample(
        "Car insurance claims: a count (simulated)",
        "claims_simulated.csv",
        "Claims",
        "Simulated, not real policies. Loyal customers claim more. Are they worse drivers?",
        truth=Truth("Claims", tuple(CLAIM_EFFECTS)),
        exposure="YearsInsured",
    ),
    Sample(
        "A new drug: survival times (simulated)",
        "patients_simulated.csv",
        "Months",
        "Simulated, not real patients. More of those on the new drug died. Does it do harm?",
        truth=Truth("Months", tuple(PATIENT_EFFECTS)),
        positive="Died",
        event="Status",
    ),
]
