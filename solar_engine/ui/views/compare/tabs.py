"""Which views a job gets. They follow from the kinds of evidence, not from method names."""

from collections.abc import Callable

from solar_engine.analysis.running.results import MethodResult, Results
from solar_engine.selectors.evidence import Frequencies, TuningCurve
from solar_engine.selectors.solar.l0_path import L0Path
from solar_engine.solvers.penalized.tuning import PenaltyPath
from solar_engine.ui.state.job import Job
from solar_engine.ui.views.compare.checks import show_fit_checks, show_t_tests
from solar_engine.ui.views.compare.cuts import show_frequencies, show_l0_path
from solar_engine.ui.views.compare.overview import term_table
from solar_engine.ui.views.compare.penalties import show_penalty_paths, show_tuning
from solar_engine.ui.views.compare.prediction_error import show_prediction_error
from solar_engine.ui.views.compare.stability import show_stability
from solar_engine.ui.views.compare.variables import show_variables
from solar_engine.ui.views.model_choice import choose_method
from solar_engine.ui.widgets import show_open_tab


def show_tabs(job: Job, results: Results) -> None:
    def having(kind: type) -> list[MethodResult]:
        return [model for model in results.methods.values() if isinstance(model.evidence, kind)]

    terms = term_table(job, results)
    views: dict[str, Callable[[], None]] = {"Variables": lambda: show_variables(terms)}
    views["Stability"] = lambda: show_stability(job)
    if paths := having(L0Path):
        views["Solar path"] = lambda: show_l0_path(job, choose_method(paths, "path"), terms)
    if resampled := having(Frequencies):
        views["Selection frequency"] = lambda: show_frequencies(
            job, choose_method(resampled, "resampled"), terms
        )
    if penalised := having(PenaltyPath):
        views["Penalty paths"] = lambda: show_penalty_paths(penalised)
    if tuned := having(TuningCurve):
        views["Tuning"] = lambda: show_tuning(tuned)
    views["Prediction error"] = lambda: show_prediction_error(job, results)
    views["t-tests"] = lambda: show_t_tests(job, terms)
    views[results.design.family.words.checks] = lambda: show_fit_checks(job, results)
    show_open_tab(views, "view")
