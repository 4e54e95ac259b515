"""The slow work behind what is known of an analysis's terms, which is done once and on request."""

from dataclasses import dataclass, field

import numpy as np

from solar_engine.analysis.knowing.credible import Credible, credible_of
from solar_engine.analysis.knowing.vouched import Vouched, vouched_by
from solar_engine.analysis.questions.inference import Inference, InferenceOptions, infer
from solar_engine.analysis.registry import RECOMMENDED
from solar_engine.analysis.running.results import MethodResult, Results
from solar_engine.analysis.running.runner import final_model
from solar_engine.analysis.running.warm_up import warm_up, warm_up_sampler
from solar_engine.messages import message_of
from solar_engine.runtime.arrays import Indices
from solar_engine.runtime.caching import remembered
from solar_engine.tables.design import Design

_REFUSALS = (ValueError, ArithmeticError, MemoryError)


@dataclass(eq=False)
class Knowledge:
    """What has been worked out so far. Reading it starts nothing.

    Each part is set whole, and follows from the seed. So any thread may read it, or stop its work
    and leave the rest to another, and none waits for a thread that has lost its turn.
    """

    credible: Credible | None = None
    vouched: Vouched | None = None
    inference: Inference | None = None  # the table to report, with the default options
    # By method, the columns that it selects on each of some random draws of the rows.
    reselections: dict[str, list[Indices]] = field(default_factory=dict)

    @property
    def is_ready(self) -> bool:
        return self.credible is not None and self.vouched is not None


def knowledge_of(results: Results | MethodResult) -> Knowledge:
    """What is known so far, which all the results of one run share as its methods finish."""
    return _kept_on(results.design)


@remembered
def _kept_on(design: Design) -> Knowledge:
    return Knowledge()


def work_out(results: Results) -> Knowledge:
    """Sample the posterior and run the tests, unless that is done. A listener may stop it."""
    known = knowledge_of(results)
    sampled(results)
    if known.vouched is None:
        try:
            known.vouched = vouched_by(table_to_report(results), results.design)
        except _REFUSALS:  # the Inference page and the report say why
            known.vouched = Vouched()
    return known


def sampled(results: Results) -> Credible:
    """The probabilities and credible sets, or the reason why there are none."""
    known, design = knowledge_of(results), results.design
    if known.credible is None:
        warm_up_sampler()
        try:
            known.credible = credible_of(design, _start(results), results.analysis.seed)
        except _REFUSALS as error:
            why = str(message_of(error))
            known.credible = Credible(np.full(len(design.terms), np.nan), refusal=why)
    return known.credible


def usual_options(results: Results) -> InferenceOptions:
    """The default options of the tests, beside the leading method's selection."""
    return InferenceOptions(model=results.lead.key)


def table_to_report(results: Results) -> Inference:
    """The tests with their `usual_options`."""
    known, options = knowledge_of(results), usual_options(results)
    if known.inference is None or known.inference.options != options:
        known.inference = infer(results.analysis, results.design, options)
    return known.inference


def keep_tests(results: Results, inference: Inference | None) -> None:
    """Take tests that were run elsewhere as the table to report, if they had the usual options."""
    if inference is not None and inference.options == usual_options(results):
        knowledge_of(results).inference = inference


def _start(results: Results) -> Indices:
    """Solar CV's selection, whether or not it is among the methods."""
    if RECOMMENDED in results.methods:
        return results.methods[RECOMMENDED].fit.columns
    warm_up(family=results.design.family)
    return final_model(results.analysis, RECOMMENDED, results.design.intercepts)[0].columns
