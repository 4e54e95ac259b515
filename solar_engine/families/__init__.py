"""The kinds of outcome, one a file."""

from solar_engine.families.family import Family
from solar_engine.families.gaussian import Gaussian

GAUSSIAN = Gaussian()
FAMILIES: dict[str, Family] = {family.name: family for family in (GAUSSIAN,)}
