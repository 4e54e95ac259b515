"""Find which columns of a table really explain an outcome.

The names below are the public interface. The subpackages are internal and may change.
"""

from solar_engine.alternatives.minimal_class import minimal_class
from solar_engine.analysis.analysis import Analysis
from solar_engine.analysis.prediction_error import prediction_errors
from solar_engine.errors import InputError
from solar_engine.inference.coefficients import coefficient_table
from solar_engine.inference.holdout import holdout_test
from solar_engine.inference.multi_split import MultiSplit
from solar_engine.inference.screen_and_clean import ScreenAndClean
from solar_engine.inference.splitting import split_test
from solar_engine.selectors.classical.backward import BackwardElimination
from solar_engine.selectors.classical.best_subset import BestSubset
from solar_engine.selectors.classical.forward import ForwardSelection
from solar_engine.selectors.classical.stepwise import StepwiseSelection
from solar_engine.selectors.penalized.adaptive_lasso import AdaptiveLasso
from solar_engine.selectors.penalized.elastic_net import ElasticNetSelector
from solar_engine.selectors.penalized.lasso import LassoSelector
from solar_engine.selectors.penalized.lasso_refit import LassoRefit
from solar_engine.selectors.penalized.mcp import MCP
from solar_engine.selectors.penalized.relaxed_lasso import RelaxedLasso
from solar_engine.selectors.penalized.scad import SCAD
from solar_engine.selectors.resampling.bolasso import Bolasso
from solar_engine.selectors.resampling.randomized_lasso import RandomizedLasso
from solar_engine.selectors.resampling.stability_selection import StabilitySelection
from solar_engine.selectors.screening.isis import ISIS
from solar_engine.selectors.screening.sis import SIS
from solar_engine.selectors.solar.adaptive_solar import AdaptiveSolar
from solar_engine.selectors.solar.bootstrap_solar import BootstrapSolar
from solar_engine.selectors.solar.fused_solar import FusedSolar
from solar_engine.selectors.solar.solar import Solar
from solar_engine.selectors.solar.solar_cd import SolarCD
from solar_engine.selectors.solar.solar_cv import SolarCV
from solar_engine.selectors.solar.solar_elastic_net import SolarElasticNet
from solar_engine.solvers.lar.paths import lar_order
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
