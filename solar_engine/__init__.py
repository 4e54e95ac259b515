"""Find which columns of a table really explain an outcome.

The names below are the public interface. The subpackages are internal and may change.
"""

from solar_engine.alternatives.minimal_class import minimal_class
from solar_engine.analysis.analysis import Analysis
from solar_engine.analysis.prediction_error import prediction_errors
from solar_engine.core.lar import lar_order
from solar_engine.errors import InputError
from solar_engine.inference.coefficients import coefficient_table
from solar_engine.inference.holdout import holdout_test
from solar_engine.inference.multi_split import MultiSplit
from solar_engine.inference.screen_and_clean import ScreenAndClean
from solar_engine.inference.splitting import split_test
from solar_engine.selectors.adaptive_lasso import AdaptiveLasso
from solar_engine.selectors.adaptive_solar import AdaptiveSolar
from solar_engine.selectors.backward import BackwardElimination
from solar_engine.selectors.best_subset import BestSubset
from solar_engine.selectors.bolasso import Bolasso
from solar_engine.selectors.bootstrap_solar import BootstrapSolar
from solar_engine.selectors.elastic_net import ElasticNetSelector
from solar_engine.selectors.forward import ForwardSelection
from solar_engine.selectors.fused_solar import FusedSolar
from solar_engine.selectors.isis import ISIS
from solar_engine.selectors.lasso import LassoSelector
from solar_engine.selectors.lasso_refit import LassoRefit
from solar_engine.selectors.mcp import MCP
from solar_engine.selectors.randomized_lasso import RandomizedLasso
from solar_engine.selectors.relaxed_lasso import RelaxedLasso
from solar_engine.selectors.scad import SCAD
from solar_engine.selectors.sis import SIS
from solar_engine.selectors.solar import Solar
from solar_engine.selectors.solar_cd import SolarCD
from solar_engine.selectors.solar_cv import SolarCV
from solar_engine.selectors.solar_elastic_net import SolarElasticNet
from solar_engine.selectors.stability_selection import StabilitySelection
from solar_engine.selectors.stepwise import StepwiseSelection
from solar_engine.tables.reading import read_table

__all__ = [
    "ISIS",
    "MCP",
    "SCAD",
    "SIS",
    "AdaptiveLasso",
    "AdaptiveSolar",
    "Analysis",
    "BackwardElimination",
    "BestSubset",
    "Bolasso",
    "BootstrapSolar",
    "ElasticNetSelector",
    "ForwardSelection",
    "FusedSolar",
    "InputError",
    "LassoRefit",
    "LassoSelector",
    "MultiSplit",
    "RandomizedLasso",
    "RelaxedLasso",
    "ScreenAndClean",
    "Solar",
    "SolarCD",
    "SolarCV",
    "SolarElasticNet",
    "StabilitySelection",
    "StepwiseSelection",
    "coefficient_table",
    "holdout_test",
    "lar_order",
    "minimal_class",
    "prediction_errors",
    "read_table",
    "split_test",
]
