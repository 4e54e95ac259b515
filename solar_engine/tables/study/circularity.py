"""Columns and filters that are tied to the outcome by a formula, and not by the data."""

from solar_engine.columns import names_of
from solar_engine.families import companions
from solar_engine.messages import Message
from solar_engine.tables.study.choices import Choices
from solar_engine.tables.study.formulas import written
from solar_engine.tables.study.formulas.formulas import ALL_ROWS
from solar_engine.tables.study.studied import Studied
from solar_engine.wording import named

FROM_OUTCOME = "computed from the outcome"  # never a predictor
IN_OUTCOME, BESIDE_OUTCOME = "in the outcome's formula", "computed from a part of the outcome"


def tied_to_outcome(choices: Choices) -> dict[str, str]:
    """The columns that a formula ties to the outcome, each with the reason to leave it out.

    A formula does not say which of its columns is the outcome proper, and a ratio is related even
    to its denominator by construction. So all are left out, unless the user asks for them.
    """
    if not choices.computed:
        return {}
    formulas, outcome = choices.formulas, _outcome_columns(choices)
    parts = set(formulas.behind(outcome)) - outcome - _asked_for(choices)
    reasons = dict.fromkeys(parts, IN_OUTCOME)
    for name in choices.computed.keys() - outcome - parts:
        behind = formulas.behind([name])
        if outcome.intersection(behind):
            reasons[name] = FROM_OUTCOME
        elif parts.intersection(behind):
            reasons[name] = BESIDE_OUTCOME
    return reasons


def filter_warnings(choices: Choices, study: Studied) -> list[Message]:
    """A warning if the filter chooses by the outcome among the rows that have one."""
    if choices.where is None:
        return []
    formulas, outcome = choices.formulas, _outcome_columns(choices)
    tied = outcome | (set(formulas.behind(outcome)) - _asked_for(choices))
    used = [x for x in formulas.behind(written.columns_in(choices.where)) if x in tied]
    has_response = study.whole.iloc[:, names_of(study.whole).index(choices.target)].notna()
    if not used or has_response.iloc[study.rows].sum() == has_response.sum():
        return []
    used = [x for x in used if x in outcome] or used
    which, sound = "the outcome", "Keeping some classes of an outcome is sound"
    if used[0] not in outcome:
        which = "from which the outcome is computed"
        sound = "That is sound for what was fixed before the outcome, such as a size or a baseline"
    return [
        Message.warning(
            "filter-on-outcome",
            f"The filter chooses rows by {named(used)}, {which}.",
            f"The results hold only among such rows. {sound}, but cutting off part of the "
            "outcome's range distorts every effect, usually towards zero.",
            [ALL_ROWS],
            columns=used,
        )
    ]


def _outcome_columns(choices: Choices) -> set[str]:
    events = (x for option, x in choices.companions.items() if companions()[option][0].holds_events)
    return {choices.target, *events}


def _asked_for(choices: Choices) -> set[str]:
    return {*choices.include, *choices.keep, *choices.shrink}
