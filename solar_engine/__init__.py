"""Find which columns of a table really explain an outcome.

The names below are the public interface. The subpackages are internal and may change.
"""

from solar_engine.analysis.analysis import Analysis
from solar_engine.core.lar import lar_order
from solar_engine.errors import InputError
from solar_engine.inference.holdout import holdout_test
from solar_engine.selectors.bootstrap_solar import BootstrapSolar
from solar_engine.selectors.elastic_net import ElasticNetSelector
from solar_engine.selectors.lasso import LassoSelector
from solar_engine.selectors.solar import Solar
from solar_engine.selectors.solar_cv import SolarCV
from solar_engine.tables.reading import read_table

__all__ = [
    "Analysis",
    "BootstrapSolar",
    "ElasticNetSelector",
    "InputError",
    "LassoSelector",
    "Solar",
    "SolarCV",
    "holdout_test",
    "lar_order",
    "read_table",
]
