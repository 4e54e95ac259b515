"""Simulated Sydney-style house prices whose true variables are known.

The columns follow Table 4 of Xu and Fisher's solar paper. Every value is invented: a city is laid
out on a plane, in kilometres from its centre, and each house inherits the figures of its suburb,
its census area (SA1) and its nearest primary school. That nesting makes the blocks correlated.
"""

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

#: Change in log(Price) per unit of each true variable. Every other column has no effect.
TRUE_EFFECTS: dict[str, float] = {
    "Bedrooms": 0.13,
    "Baths": 0.14,
    "Parking": 0.07,
    "DistBeach": -0.009,
    "DistChildCare": -0.05,
    "DistGaol": -0.01,
    "Mortgage": 0.00018,
    "Rent": 0.0007,
    "Income": 0.00015,
    "Age": 0.013,
    "ICSEA": 0.0011,
}
_INTERCEPT = 10.27
_N_SUBURBS, _N_AREAS, _N_SCHOOLS = 400, 4_000, 600

# Column -> (number of sites, their spread relative to the suburbs'; small means central).
# Beaches, suburb boundaries and primary schools follow from the map and are not listed.
_SITES = {
    "DistAirport": (3, 0.7),
    "DistCemetery": (60, 1.0),
    "DistChildCare": (900, 0.9),
    "DistClub": (300, 0.9),
    "DistCommunityFacility": (450, 0.9),
    "DistGaol": (7, 0.8),
    "DistGolfCourse": (80, 1.0),
    "DistHighSchool": (250, 1.0),
    "DistHospital": (45, 0.8),
    "DistLibrary": (120, 0.9),
    "DistMedical": (350, 0.8),
    "DistMuseum": (40, 0.5),
    "DistPark": (4_000, 1.0),
    "DistPostOffice": (350, 0.9),
    "DistPolice": (100, 0.9),
    "DistPreschool": (400, 1.0),
    "DistPrimaryHighSchool": (90, 0.9),
    "DistRubbish": (8, 1.1),
    "DistSewage": (15, 1.2),
    "DistSportsCentre": (90, 0.9),
    "DistSportsCourtField": (1_500, 1.0),
    "DistStation": (180, 0.8),
    "DistSwimming": (110, 0.9),
    "DistTertiary": (50, 0.7),
}

# Column -> (median, decimals, loadings of its log on affluence, remoteness, migration and noise).
_CENSUS = {
    "Mortgage": (2_250, 0, (0.17, -0.03, 0.0, 0.12)),
    "Rent": (390, 0, (0.19, -0.04, 0.0, 0.16)),
    "Income": (1_800, 0, (0.26, 0.0, -0.05, 0.13)),
    "PersonalIncome": (640, 0, (0.24, 0.0, -0.09, 0.10)),
    "HouseholdSize": (2.85, 1, (-0.02, 0.07, 0.06, 0.07)),
    "HouseholdDensity": (1.08, 2, (-0.05, -0.03, 0.06, 0.05)),
    "Age": (37, 0, (0.04, -0.03, -0.02, 0.10)),
}

# Test -> mean score in years 3 and 5.
_SCORES = {
    "Reading": (425, 505),
    "Writing": (425, 495),
    "Spelling": (425, 505),
    "Grammar": (435, 515),
    "Numeracy": (410, 505),
}

Columns = dict[str, np.ndarray]


def simulate_sydney(
    n_rows: int = 11_974, *, random_state: int | None = 0, with_suburb: bool = False
) -> pd.DataFrame:
    """Simulate house sales: ``Price`` in 2010 dollars, then the paper's 57 variables.

    log(Price) is linear in the returned columns, with the coefficients of `TRUE_EFFECTS`, plus
    noise that is independent from house to house. ``with_suburb`` appends a ``Suburb`` label and
    changes nothing else.
    """
    if n_rows < 1:
        raise ValueError(f"n_rows must be at least 1, not {n_rows}.")
    rng = np.random.default_rng(random_state)

    suburbs, schools = _scatter(rng, _N_SUBURBS), _scatter(rng, _N_SCHOOLS)
    areas = suburbs[rng.integers(_N_SUBURBS, size=_N_AREAS)] + rng.normal(0, 0.7, (_N_AREAS, 2))
    area = rng.integers(_N_AREAS, size=n_rows)
    houses = areas[area] + rng.normal(0, 0.1, (n_rows, 2))
    suburb_map = KDTree(suburbs)
    area_suburb = suburb_map.query(areas)[1]
    suburb = area_suburb[area]
    to_school, school = KDTree(schools).query(houses)

    # Three hidden traits of a suburb, each of about unit spread. The north-east is the rich side.
    remoteness = (np.hypot(*suburbs.T) - 21) / 12
    affluence = 0.04 * (suburbs - suburbs.mean(axis=0)).sum(axis=1) + rng.normal(0, 0.6, _N_SUBURBS)
    migration = -0.4 * affluence - 0.5 * remoteness + rng.normal(0, 0.8, _N_SUBURBS)
    area_traits = np.column_stack([affluence, remoteness, migration])[area_suburb]
    area_traits += rng.normal(0, (0.4, 0.1, 0.4), area_traits.shape)

    distances = {
        name: KDTree(_scatter(rng, count, spread)).query(houses)[0]
        for name, (count, spread) in _SITES.items()
    }
    beaches = np.column_stack([rng.normal(9, 1, 30), rng.uniform(-30, 30, 30)])
    distances["DistBeach"] = KDTree(beaches).query(houses)[0]
    # A boundary runs midway between two suburb centres.
    distances["DistBoundary"] = np.diff(suburb_map.query(houses, k=2)[0]).ravel() / 2
    distances["DistPrimarySchool"] = to_school

    columns = _houses(rng, area_traits[area])
    columns |= {name: distances[name].round(2).clip(0.01) for name in sorted(distances)}
    for block, owner in (
        (_census(rng, area_traits), area),
        (_suburbs(rng, affluence, remoteness), suburb),
        (_schools(rng, affluence[suburb_map.query(schools)[1]]), school),
    ):
        columns |= {name: values[owner] for name, values in block.items()}

    # The exponential part adds a few trophy homes, so dollars fit worse than logs, as in the paper.
    noise = rng.normal(0, 0.18, n_rows) + rng.exponential(0.22, n_rows) - 0.22
    signal = sum(effect * columns[name] for name, effect in TRUE_EFFECTS.items())
    frame = pd.DataFrame({"Price": _whole(np.exp(_INTERCEPT + signal + noise)), **columns})
    if with_suburb:
        frame["Suburb"] = [f"Suburb {number + 1:03d}" for number in suburb]
    return frame


def _scatter(rng: np.random.Generator, count: int, spread: float = 1.0) -> np.ndarray:
    """Draw (east, north) points that thin out inland; the coast is about 9 km east of centre."""
    east = 7 - 60 * rng.beta(1.3, 2.4, count)
    north = 70 * (rng.beta(3, 3, count) - 0.5)
    return spread * np.column_stack([east, north])


def _houses(rng: np.random.Generator, traits: np.ndarray) -> Columns:
    affluence, remoteness, _ = traits.T
    own, bed, bath, car, land = rng.normal(size=(5, len(traits)))
    size = 0.2 * affluence + 0.25 * remoteness + own
    return {
        "Bedrooms": _whole(3.4 + 0.7 * size + 0.5 * bed).clip(1, 8),
        "Baths": _whole(1.75 + 0.55 * size + 0.15 * affluence + 0.5 * bath).clip(1, 6),
        "Parking": _whole(1.6 + 0.4 * size + 0.15 * remoteness + 0.7 * car).clip(0, 6),
        "AreaSize": _whole(560 * np.exp(0.18 * size + 0.18 * remoteness + 0.3 * land)),
    }


def _census(rng: np.random.Generator, traits: np.ndarray) -> Columns:
    columns = {}
    for name, (median, decimals, loadings) in _CENSUS.items():
        factors = np.column_stack([traits, rng.normal(size=len(traits))])
        values = median * np.exp((factors * loadings).sum(axis=1))
        columns[name] = values.round(decimals) if decimals else _whole(values)
    for name, centre, slope in (("EnglishSpoken", 0.8, 0.95), ("AustralianBorn", 0.5, 0.55)):
        log_odds = centre - slope * traits[:, 2] + rng.normal(0, 0.25, len(traits))
        columns[name] = _whole(100 / (1 + np.exp(-log_odds)))
    return columns


def _suburbs(rng: np.random.Generator, affluence: np.ndarray, remoteness: np.ndarray) -> Columns:
    size, land, people, crime = rng.normal(size=(4, len(affluence)))
    population = 7_500 * np.exp(0.5 * size + 0.25 * people)
    columns = {
        "SuburbArea": (3.8 * np.exp(0.45 * size + 0.4 * remoteness + 0.3 * land)).round(1),
        "Population": _whole(population),
    }
    rates = {
        kind: base * np.exp(-slope * affluence + 0.35 * crime + rng.normal(0, 0.2, len(crime)))
        for kind, base, slope in (("Violent", 0.009, 0.45), ("Property", 0.04, 0.2))
    }
    # One rate serves both years, which makes them near duplicates.
    for year in (2010, 2009):
        for kind, rate in rates.items():
            expected = population * rate * rng.lognormal(0, 0.1, len(rate))
            columns[f"{kind}Offences{year}"] = rng.poisson(expected)
    return columns


def _schools(rng: np.random.Generator, affluence: np.ndarray) -> Columns:
    count = len(affluence)
    advantage = 0.8 * affluence + rng.normal(0, 0.55, count)
    quality = 0.85 * advantage + rng.normal(0, 0.4, count)
    columns = {"ICSEA": _whole(1_045 + 75 * advantage)}
    for index, year in enumerate((3, 5)):
        cohort = quality + rng.normal(0, 0.25, count)
        for test, means in _SCORES.items():
            columns[f"{test}Y{year}"] = _whole(means[index] + 32 * cohort + rng.normal(0, 9, count))
    return columns


def _whole(values: np.ndarray) -> np.ndarray:
    return np.rint(values).astype(np.int64)
