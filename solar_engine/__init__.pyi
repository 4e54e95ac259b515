from solar_engine.alternatives.minimal_class import minimal_class as minimal_class
from solar_engine.analysis.running.analysis import Analysis as Analysis
from solar_engine.analysis.validating.cross_validation import prediction_errors as prediction_errors
from solar_engine.errors import InputError as InputError
from solar_engine.inference.coefficients import coefficient_table as coefficient_table
from solar_engine.inference.effect import treatment_effect as treatment_effect
from solar_engine.inference.holdout import holdout_test as holdout_test
from solar_engine.inference.multi_split import MultiSplit as MultiSplit
from solar_engine.inference.report import post_selection_table as post_selection_table
from solar_engine.inference.screen_and_clean import ScreenAndClean as ScreenAndClean
from solar_engine.inference.splitting import split_test as split_test
from solar_engine.selectors.classical.backward import BackwardElimination as BackwardElimination
from solar_engine.selectors.classical.best_subset import BestSubset as BestSubset
from solar_engine.selectors.classical.forward import ForwardSelection as ForwardSelection
from solar_engine.selectors.classical.stepwise import StepwiseSelection as StepwiseSelection
from solar_engine.selectors.penalized.adaptive_lasso import AdaptiveLasso as AdaptiveLasso
from solar_engine.selectors.penalized.elastic_net import ElasticNetSelector as ElasticNetSelector
from solar_engine.selectors.penalized.lasso import LassoSelector as LassoSelector
from solar_engine.selectors.penalized.lasso_refit import LassoRefit as LassoRefit
from solar_engine.selectors.penalized.mcp import MCP as MCP
from solar_engine.selectors.penalized.relaxed_lasso import RelaxedLasso as RelaxedLasso
from solar_engine.selectors.penalized.scad import SCAD as SCAD
from solar_engine.selectors.resampling.bolasso import Bolasso as Bolasso
from solar_engine.selectors.resampling.randomized_lasso import RandomizedLasso as RandomizedLasso
from solar_engine.selectors.resampling.stability_selection import (
    StabilitySelection as StabilitySelection,
)
from solar_engine.selectors.screening.isis import ISIS as ISIS
from solar_engine.selectors.screening.sis import SIS as SIS
from solar_engine.selectors.solar.adaptive_solar import AdaptiveSolar as AdaptiveSolar
from solar_engine.selectors.solar.bootstrap_solar import BootstrapSolar as BootstrapSolar
from solar_engine.selectors.solar.fused_solar import FusedSolar as FusedSolar
from solar_engine.selectors.solar.solar import Solar as Solar
from solar_engine.selectors.solar.solar_cd import SolarCD as SolarCD
from solar_engine.selectors.solar.solar_cv import SolarCV as SolarCV
from solar_engine.selectors.solar.solar_elastic_net import SolarElasticNet as SolarElasticNet
from solar_engine.solvers.lar.paths import lar_order as lar_order
from solar_engine.tables.reading import read_table as read_table
