"""Running an analysis's methods on a table, one after another."""

import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import TYPE_CHECKING

from solar_engine.analysis.registry import METHODS
from solar_engine.analysis.running.fit_warnings import fit_warnings
from solar_engine.analysis.running.results import MethodResult, Results
from solar_engine.analysis.running.warm_up import warm_up
from solar_engine.errors import InputError
from solar_engine.messages import Message, message_of
from solar_engine.problem.fits import LinearFit
from solar_engine.problem.problem import Problem
from solar_engine.runtime.progress import listening
from solar_engine.selectors.base import Selector, select
from solar_engine.selectors.evidence import Evidence
from solar_engine.tables.design import Design, prepare
from solar_engine.tables.diagnostics.advice import (
    design_warnings,
    duplicate_notes,
    power_notes,
    response_hints,
)
from solar_engine.tables.diagnostics.outlier_notes import accepted_notes, reading_notes
from solar_engine.tables.diagnostics.row_order import autocorrelation_hints
from solar_engine.tables.intercepts import Intercepts
from solar_engine.tables.reading import Table
from solar_engine.wording import listed

if TYPE_CHECKING:
    from solar_engine.analysis.running.analysis import Analysis

Progress = Callable[[float, str], None]


def growing_results(
    analysis: "Analysis",
    table: Table,
    order: Sequence[str],
    progress: Progress | None,
    prepared: tuple[Design, list[Message]] | None = None,
) -> Iterator[Results]:
    """Run the methods in `order`, yielding the results so far after each, once one succeeds.

    `prepared` is the design and its warnings, if the caller has them already.
    """
    # What a run works out is kept on its design, and depends on the seed. So each has a copy.
    design = replace(prepared[0]) if prepared else prepare(table.frame, analysis)
    warm_up()
    notes = [
        *reading_notes(table, design),
        *design.notes,
        *duplicate_notes(design),
        *response_hints(design),
    ]
    notes += [*autocorrelation_hints(design), *power_notes(design), *accepted_notes(design)]
    notes += prepared[1] if prepared else design_warnings(design)
    methods: dict[str, MethodResult] = {}
    failures: dict[str, str] = {}
    problem = replace(design.problem)  # what the methods share is freed with this copy
    for index, name in enumerate(order):
        with _share_of(progress, index, len(order), METHODS[name].label):
            warm_up([name], design.family)
            try:
                methods[name] = _run_method(analysis, name, design, problem)
            except InputError as error:
                raise InputError(f"{METHODS[name].label}: {error}") from error
            except (ValueError, ArithmeticError, MemoryError) as error:
                failures[name] = str(message_of(error)) or repr(error)
        if methods:
            done = {name: methods[name] for name in analysis.methods if name in methods}
            remarks = [*notes, *fit_warnings(done), *_did_not_run(failures)]
            yield Results(done, dict(failures), remarks, design, analysis)
    if not methods:
        raise InputError(" ".join(_did_not_run(failures)))


def _did_not_run(failures: Mapping[str, str]) -> list[Message]:
    return [
        Message.warning(
            "method-failed",
            f"{listed(METHODS[name].label for name in failures if failures[name] == why)} "
            f"did not run. {why}",
        )
        for why in dict.fromkeys(failures.values())
    ]


def make_selector(analysis: "Analysis", name: str) -> Selector:
    options = analysis.options.get(name, {})
    return METHODS[name].selector(**options, random_state=analysis.seed, n_jobs=-1)


def final_model(
    analysis: "Analysis", name: str, intercepts: Intercepts, problem: Problem | None = None
) -> tuple[LinearFit, Evidence]:
    """Run the named method, and return its final fit and the evidence for its selection.

    `problem` is a copy of the one that `intercepts` has, if the caller keeps one.
    """
    selector = make_selector(analysis, name)
    fit, evidence = select(selector, problem or intercepts.problem)
    return fit if selector._shrinks else intercepts.settled(fit), evidence


def _run_method(analysis: "Analysis", name: str, design: Design, problem: Problem) -> MethodResult:
    started = time.perf_counter()
    fit, evidence = final_model(analysis, name, design.intercepts, problem)
    return MethodResult(METHODS[name], design, fit, evidence, time.perf_counter() - started)


@contextmanager
def _share_of(progress: Progress | None, index: int, count: int, label: str) -> Iterator[None]:
    def report(fraction: float) -> None:
        if progress:
            progress((index + fraction) / count, label)

    report(0.0)
    with listening(report):
        yield
