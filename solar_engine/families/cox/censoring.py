"""Which column tells events from censored times, and which of its two levels is the event.

Words and names only propose, since 1 is the event in one table and the censoring in the next.
"""

from typing import NamedTuple

import numpy as np
from scipy import stats

from solar_engine.columns import Column
from solar_engine.families.cox import guessing
from solar_engine.families.event_levels import Event, is_event, level_counts, says_yes, word_of
from solar_engine.runtime.arrays import Floats, Mask

_FEWEST_AT_THE_END, _PILE, _NEARLY_ALL = 5, 0.05, 0.95
_LONGER, _MUCH_LONGER, _BY_CHANCE = 0.6, 0.7, 1e-3


class Lasting(NamedTuple):
    """How the times of some rows compare with those of the others."""

    share: float  # of the pairs of a row of each kind, those in which the first lasts longer
    p_value: float  # of Mann and Whitney's test
    piles_up: bool  # many share the longest time, as when follow-up ends, and the others do not

    @classmethod
    def of(cls, times: Floats, rows: Mask) -> "Lasting":
        own, others = times[rows], times[~rows]
        if not (len(own) and len(others)) or np.ptp(times) == 0:
            return cls(0.5, 1.0, False)
        test = stats.mannwhitneyu(own, others, alternative="greater", method="asymptotic")
        at_end = rows[times == times.max()]
        is_pile = at_end.sum() >= max(_FEWEST_AT_THE_END, _PILE * len(own))
        is_own = at_end.mean() >= _NEARLY_ALL and (
            stats.hypergeom.sf(at_end.sum() - 1, len(rows), len(own), len(at_end)) < _BY_CHANCE
        )
        share = test.statistic / len(own) / len(others)
        return cls(float(share), float(test.pvalue), bool(is_pile and is_own and share > _LONGER))

    @property
    def looks_censored(self) -> bool:
        """Censored times are usually the longer ones, but not where people drop out early."""
        return self.piles_up or (self.share > _LONGER and self.p_value < _BY_CHANCE)


def lasting(time: Column, status: Column) -> dict[str, Lasting]:
    """For each level of the status, how its rows' times compare with the others'."""
    is_known = np.isfinite(time.values) & ~status.is_missing
    times = time.values[is_known]
    return {x: Lasting.of(times, is_event(status, x)[is_known]) for x in level_counts(status)}


def settled_event(time: Column, status: Column, guess: Event) -> Event:
    """The event of a status with two levels, given the `guess` that its levels alone suggest.

    It is sure if words name it and the times agree, or if the other level's times pile up.
    """
    times = lasting(time, status)
    if (stated := _stated_event(status, guess)) is not None:
        return Event(stated, is_sure=not times[stated].looks_censored)
    for level, other in (list(times), list(times)[::-1]):
        if time.is_missing[is_event(status, other)].all():  # as a time of death is for the living
            return Event(level, is_sure=False)
        if times[other].looks_censored:
            return Event(level, is_sure=times[other].piles_up)
    return Event(guess.level, is_sure=False)


def _stated_event(status: Column, guess: Event) -> str | None:
    """The level that words call the event: its own, such as “dead”, or a yes under such a name."""
    (other,) = set(level_counts(status)) - {guess.level}
    if guess.is_sure and any(guessing.is_an_ending(word_of(x)) for x in (guess.level, other)):
        return guess.level
    if not (says_yes(guess.level) and says_yes(other) is False):
        return None
    if guessing.marks_the_censored(status):
        return other
    return guess.level if guessing.marks_the_event(status) else None


def likely_statuses(time: Column, columns: list[Column], is_time: bool) -> list[Column]:
    """The columns that may say which times are censored, the likeliest first.

    The names of both may say so, or one name and the values. Without any name, the status must
    stand beside the time. The user may have said that it `is_time`.
    """
    is_time = is_time or guessing.looks_like_a_time(time)
    if not (is_time or guessing.could_be_a_time(time)):
        return []
    named = guessing.likely_events(time, columns)
    if is_time and named:
        return named
    place = [x.name for x in columns].index(time.name)
    beside = [*columns[place + 1 : place + 2], *columns[:place][-1:]]
    return [
        *(x for x in named if any(own.looks_censored for own in _of_two(time, x).values())),
        *(x for x in beside if _censors(time, x)),
    ]


def is_evident_status(time: Column, status: Column) -> bool:
    """Whether a likely status leaves little doubt: the names say so, or its times pile up."""
    if guessing.is_named_for_censoring(status):
        return True
    is_named = guessing.looks_like_a_time(time) and guessing.looks_like_events(status)
    return is_named or any(own.piles_up for own in _of_two(time, status).values())


def _of_two(time: Column, status: Column) -> dict[str, Lasting]:
    has_two = status.kind != "date" and len(np.unique(status.present)) == 2
    return lasting(time, status) if has_two else {}


def _censors(time: Column, status: Column) -> bool:
    """Whether one of two levels has times that pile up, or are much longer and never the first."""
    for level, own in _of_two(time, status).items():
        if own.piles_up:
            return True
        if own.looks_censored and own.share > _MUCH_LONGER:
            is_own = is_event(status, level)[np.argsort(time.values)[: len(time.present)]]
            first, last = np.array_split(is_own, 10)[::9]
            # Two groups of different size would hardly overlap, but events go on to the end.
            return bool(first.mean() <= 0.1 and 0.5 < last.mean() < 1)
    return False
