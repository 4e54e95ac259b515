"""The results in a few plain sentences."""

from collections import Counter
from collections.abc import Collection, Sequence

import numpy as np

from solar_engine.analysis.explaining.ranking import ranked
from solar_engine.analysis.explaining.ratios import explained, ratio_key
from solar_engine.analysis.explaining.table import TermTable
from solar_engine.analysis.registry import METHODS
from solar_engine.analysis.running.analysis import Analysis
from solar_engine.analysis.running.results import MethodResult, Results
from solar_engine.analysis.validating.stability import Stability
from solar_engine.analysis.validating.verdict import NO_BETTER, Verdict
from solar_engine.families.words import Words
from solar_engine.messages import Message
from solar_engine.problem.terms import Term
from solar_engine.tables.design import Design
from solar_engine.wording import counted, listed, with_article

_MOST_NAMED, _MOST_NAMED_BESIDE_A_FIGURE = 12, 4
_STEADY = 0.8
_LARGE_R2 = 0.5

EMPTY_MODEL = (
    "That is a finding, not a fault: no variable helped reliably enough to improve the "
    "predictions. Effects that are weak, or not linear, may still exist."
)
NO_CAUSE = (
    "A selected variable need not cause the response, and it may be standing in for a close "
    "correlate."
)


def summarize(
    results: Results, verdict: Verdict | None = None, overview: TermTable | None = None
) -> list[str]:
    """The results in sentences: the headline and what qualifies it, and then the lesser remarks."""
    models, design = list(results.methods.values()), results.design
    sentences, votes = answer(results, verdict, overview), _votes(models)
    if not votes:
        return sentences
    curved = {j for term in design.terms.curves for j in term.span}
    signs = {(j, np.sign(x.slopes[j])) for x in models for j in set(x.found.tolist()) - curved}
    if flipped := sorted(j for j, sign in signs if sign > 0 and (j, -1) in signs):
        names = design.described(design.names[j] for j in flipped)
        sentences.append(f"The methods differ on the direction of {listed(names, 4)}.")
    if others := len(votes.keys() - set(results.lead.terms)):
        sentences.append(f"Other methods add {others:,} more: weaker evidence.")
    return [*sentences, NO_CAUSE]


def answer(
    results: Results, verdict: Verdict | None, overview: TermTable | None = None
) -> list[str]:
    """The sentences that answer the question: the headline, and then what qualifies it.

    Without a verdict, nothing is said of unseen rows. Beside an `overview`, fewer variables are
    named, and in its order.
    """
    terms = []
    if results.lead.terms:
        terms = _by_importance(overview) if overview else _by_effect(TermTable(results))
    names = listed(
        (x.name for x in terms), _MOST_NAMED_BESIDE_A_FIGURE if overview else _MOST_NAMED
    )
    return [selection_sentence(results, names), *fit_sentences(results, verdict), *remarks(results)]


def selection_sentence(results: Results, names: str = "") -> str:
    """How many variables the leading method selects, and then any `names`."""
    design, lead = results.design, results.lead
    if not design.candidates:
        return "Every predictor is a control, so there is nothing to select."
    count = f"{len(lead.terms):,}" if lead.terms else "none"
    scope = f"{counted(len(design.candidates), _noun(design))} for explaining {explained(design)}"
    return f"{lead.label} selects {count} of the {scope}{': ' if names else ''}{names}."


def fit_sentences(results: Results, verdict: Verdict | None) -> list[str]:
    """How well the leading model predicts, who does better, and which controls that includes."""
    design, lead, sentences = results.design, results.lead, list[str]()
    if verdict and (design.shrunk or len(lead.fit.columns) > len(design.problem.controls)):
        sentences.append(fit_sentence(lead, verdict))
    if verdict and verdict.better:
        sentences.append(_rival_sentence(results.methods[verdict.better], verdict))
    if controls := _controls(design):
        included = _included(design)
        sentences.append(f"Every model also has the controls, {included}: {listed(controls)}.")
    return sentences


def remarks(results: Results) -> list[str]:
    """The sentences on how to read the models, and on how far the methods agree."""
    design, lead, models = results.design, results.lead, list(results.methods.values())
    sentences = [ratio_key(design)] if lead.terms and design.family.ratio else []
    if design.shrunk:
        names = listed(f"{x.name} ({len(x.learnt.levels):,} levels)" for x in design.shrunk)
        sentences.append(f"Every model also has {names}, {_included(design)}.")
    sentences += [_block_sentence(model) for model in models if model.block_only]
    if _votes(models):
        return [*sentences, *_agreement(lead, models)]
    is_explained = not design.candidates or any(x.block_only for x in models)
    return sentences if is_explained else [*sentences, EMPTY_MODEL]


def _included(design: Design) -> str:
    return f"which {'R²' if design.family.is_least_squares else 'its fit'} includes"


def fit_sentence(lead: MethodResult, verdict: Verdict) -> Message:
    """How well the leading model predicts unseen rows; a warning, if that may be chance."""
    make = Message.warning if verdict.may_be_chance else Message.note
    return make("fit-on-unseen-rows", _fit_in_words(lead, verdict))


def _fit_in_words(lead: MethodResult, verdict: Verdict) -> str:
    r2 = verdict.r2.get(lead.key)
    if r2 is None:
        return "Its fit on unseen rows is not worked out yet."
    if np.isnan(r2):
        return "It could not be tested on unseen rows, so treat it with caution."
    words = lead.design.family.words
    if r2 < NO_BETTER:
        figure = verdict.rankings[lead.key] if words.ranking else r2
        return (
            f"The model predicts unseen rows no better than {words.baseline} does "
            f"({words.measure} {figure:z.2f}), so do not rely on this selection."
        )
    share = f"explains {_percent(r2)} of the {words.spread}"
    if words.ranking:
        share = _ranks(verdict, lead.key, words) + (f" and {share}" if words.is_r2_usual else "")
    fit = f"The model {share} on unseen rows"
    if verdict.may_be_chance and r2 >= _LARGE_R2:  # as when one row dwarfs the others
        return f"{fit}, but a few rows decide that figure."
    if verdict.may_be_chance and words.ranking:
        return f"{fit}. But its deviance is not clearly below that of {words.baseline}."
    if verdict.may_be_chance:
        return f"{fit}, which is not clearly better than {words.baseline}: it may be chance."
    return f"{fit}."


def _ranks(verdict: Verdict, name: str, words: Words) -> str:
    return f"has {with_article(words.ranking)} of {verdict.rankings[name]:.2f}"


def _rival_sentence(rival: MethodResult, verdict: Verdict) -> str:
    """The sentence on a method that predicts better, with the share explained that it won by."""
    family = rival.design.family
    words, fit = family.words, f"explains {_percent(verdict.r2[rival.key])}"
    if not family.is_least_squares:
        fit += f" of the {words.spread}"
    if words.ranking:
        fit = f"{_ranks(verdict, rival.key, words)} and {fit}"
    return f"{rival.label} predicts clearly better: it {fit} on unseen rows."


def _agreement(lead: MethodResult, models: list[MethodResult]) -> list[str]:
    selecting, votes = [model for model in models if model.terms], _votes(models)
    sentences = []
    if lead.terms and len(selecting) > 1:
        everyone = listed(model.label for model in selecting)
        if len(selecting) == len(models) > 2:
            everyone = f"All {len(models)} methods"
        agreed = sum(votes[term] == len(selecting) for term in lead.terms)
        if agreed == len(lead.terms):
            them = {1: "it", 2: "both"}.get(agreed, f"all {agreed:,}")
            sentences.append(f"{everyone} agree on {them}.")
        elif agreed:
            sentences.append(f"{everyone} agree on {agreed:,} of the {len(lead.terms):,}.")
        else:
            sentences.append("No variable is chosen by every method.")
    if empty := [model.label for model in models if not model.terms and model is not lead]:
        sentences.append(f"{listed(empty)} found nothing reliable enough to select.")
    if not lead.terms:
        who = listed(model.label for model in selecting)
        sentences.append(f"Treat the selection of {who} with caution.")
    return sentences


def unfinished(analysis: Analysis, results: Results) -> list[str]:
    done = {*results.methods, *results.failures}
    labels = [METHODS[name].label for name in analysis.methods if name not in done]
    return [f"Not finished: {listed(labels)}."] if labels else []


def summarize_truth(models: Sequence[MethodResult], truth: Collection[Term]) -> str:
    def score(model: MethodResult) -> str:
        found = sum(term in truth for term in model.terms)
        return f"{model.label} {found} true and {len(model.terms) - found} false"

    size = counted(len(truth), "true variable")
    return f"This simulation has {size} to find. Selected: {'; '.join(map(score, models))}."


def _votes(models: Sequence[MethodResult]) -> Counter[Term]:
    return Counter(term for model in models for term in model.terms)


def _by_importance(table: TermTable) -> list[Term]:
    """The leading model's terms, in the order of the overview."""
    rows = ranked(table)[table.values("chosen", table.lead, ranked(table))]
    return [row.term for row in table.rows.at(rows) if row.span]


def _by_effect(table: TermTable) -> list[Term]:
    """The leading model's terms by their standardised coefficients, which need no refits."""
    sizes = np.nan_to_num(table.values("standardized", table.lead))
    return sorted(table.lead.terms, key=lambda term: -np.linalg.norm(sizes[term.span]))


def _noun(design: Design) -> str:
    """The word for a candidate: "variable" if some are squares or products, and else "column"."""
    return "variable" if any(term.is_derived for term in design.terms) else "column"


def _controls(design: Design) -> list[str]:
    others = {*design.candidates, *design.shrunk}
    return [term.name for term in design.terms if term not in others]


def _percent(r2: float) -> str:
    return "over 99%" if r2 >= 0.995 else f"{r2:.0%}"


def _block_sentence(model: MethodResult) -> str:
    return (
        f"{model.label}'s model also has {len(model.block_only):,} more only as members of a "
        f"correlated block: {listed(model.design.described(model.block_only))}. An effect seems to "
        "be spread over that block, and the data cannot say which of its members matter."
    )


def summarize_stability(model: MethodResult, stability: Stability) -> str:
    selected, sizes = model.fit.columns, stability.sizes_over_seeds
    low, high = min(sizes), max(sizes)
    if low == high == len(selected) and all(stability.over_seeds.shares[selected] == 1):
        seeds = f"All {len(sizes)} other seeds give the same selection."
    else:
        count = counted(high, "variable") if low == high else f"{low} to {high} variables"
        seeds = f"The seed matters: other seeds select {count}, and not always the same ones."
    if len(selected) == 0:
        return seeds
    steady = int(sum(stability.over_rows.shares[selected] >= _STEADY))
    return (
        f"{seeds} Of the {len(selected)} selected, {steady} {'is' if steady == 1 else 'are'} "
        f"selected again in at least {_STEADY:.0%} of the resamples."
    )
