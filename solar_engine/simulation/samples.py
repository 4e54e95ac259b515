"""The tables that ship with the app."""

from dataclasses import dataclass
from pathlib import Path

from solar_engine.locations import APP_ROOT
from solar_engine.simulation.designs import Simulated
from solar_engine.simulation.sydney import TRUE_EFFECTS


@dataclass(frozen=True)
class Truth:
    """The columns from which a simulation made its response."""

    response: str
    columns: tuple[str, ...]


def truth_of(data: object) -> Truth | None:
    """Of a study's data, if that is a regression with known coefficients."""
    if not isinstance(data, Simulated):
        return None
    return Truth(data.table.columns[0], tuple(data.names[column] for column in data.truth))


@dataclass(frozen=True)
class Sample:
    title: str
    file_name: str
    response: str
    about: str
    log: tuple[str, ...] = ()
    truth: Truth | None = None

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
]
