"""The order that a category's levels seem to have. It is only ever offered."""

import re
from collections.abc import Callable, Sequence
from functools import partial

from solar_engine.columns import Column
from solar_engine.wording import folded

Ranks = list[float] | None

FEWEST_STEPS, MOST_STEPS = 3, 12
# From the lowest. Words between the same two signs are equals.
_SCALES = [
    "never < almost never, very rarely, hardly ever < rarely, seldom < occasionally < sometimes "
    "< about half the time < fairly often < often, frequently < very often, very frequently "
    "< usually, most of the time < almost always < always, all the time",
    "never < less than monthly < yearly < monthly < fortnightly < weekly < daily",
    "very poor, very bad, terrible < poor, bad < below average < fair < average, typical, ok, "
    "neutral, acceptable < above average < good < very good < excellent < very excellent, "
    "outstanding",
    "none < very low, lowest < low < lower middle, medium low < medium, middle, mid, med, "
    "moderate, intermediate, average, normal < upper middle, medium high < high "
    "< very high, highest",
    "none, absent, no, normal < minimal < slight < mild < moderate < marked < severe "
    "< very severe < extreme, critical",
    "very small, tiny < small < medium, middle < large, big < very large, huge",
    "much worse < worse < somewhat worse < same, the same, about the same, no change, unchanged "
    "< somewhat better < better < much better",
    "not at all, none < very little < a little, slightly < some, somewhat < moderately "
    "< quite a bit < very, a lot, very much < a great deal, extremely",
]
_RANKS = [
    {word: rank for rank, equals in enumerate(scale.split(" < ")) for word in equals.split(", ")}
    for scale in _SCALES
]
# What these do to a word such as “satisfied”, which alone is 1.
_DEGREES = {
    **dict.fromkeys(["completely", "totally", "extremely"], 3.0),
    **dict.fromkeys(["strongly", "very", "highly"], 2.0),
    **dict.fromkeys(["mostly", "quite"], 0.8),
    **dict.fromkeys(["moderately", "fairly", "pretty"], 0.6),
    **dict.fromkeys(["somewhat", "rather", "tend to"], 0.5),
    **dict.fromkeys(["slightly", "mildly", "a little"], 0.3),
    **dict.fromkeys(["not very", "not too", "not so"], -0.5),
    "not": -1.0,
    "not at all": -3.0,
}
_DEGREE = "|".join(sorted(_DEGREES, key=len, reverse=True))
_GRADED = re.compile(rf"(?:({_DEGREE}) )?(\w+)(?: ({_DEGREE}))?")
_OPPOSITES = {"oppose": ("support", "favor", "favour"), "difficult": ("easy",)}
_NEUTRAL = re.compile(r"neutral|undecided|neither\b.*")
_NO_ANSWER = re.compile(
    r"(i )?(don'?t|do not) know|dk|not sure|unsure|can'?t (say|choose)|unknown|missing|n/?a|"
    r"no (opinion|answer|response)|not applicable|does not apply|refused?|prefer not to \w+"
)
_NUMBER = re.compile(r"-?\d+(\.\d+)?")
_NUMBERED = re.compile(r"(\d+) ?[-.=:)] ?[^\W\d].*")  # as in “1 = Poor”


def likely_order(column: Column) -> list[str] | None:
    """A category's levels from the lowest, if they seem to have an order.

    Levels that are no answer, such as “Don't know”, are left out.
    """
    if column.kind != "category" or len(column.levels) > 2 * MOST_STEPS:
        return None
    answers = _answers(column.stated_order or column.levels)
    if not FEWEST_STEPS <= len(answers) <= MOST_STEPS:
        return None
    if column.is_ordinal:
        return answers
    words = list(map(_plain, answers))
    rankers: list[Callable[[list[str]], Ranks]] = [partial(_on_scale, x) for x in _RANKS]
    for rank in (*rankers, _by_degree, _by_number):
        if (ranks := rank(words)) and len(set(ranks)) == len(ranks):
            return [level for _, level in sorted(zip(ranks, answers, strict=True))]
    return None


def first_order(column: Column) -> list[str]:
    """The order to start a user from: that of a category's words, of its file, or of its numbers.

    It is empty if none of them gives one. The user must then be asked, as the alphabet is no order.
    """
    if order := likely_order(column):
        return order
    answers = _answers(column.stated_order or column.levels)
    if column.stated_order:
        return answers if len(answers) > 1 else column.stated_order
    return sorted(answers, key=float) if all(map(_NUMBER.fullmatch, answers)) else []


def _answers(levels: Sequence[str]) -> list[str]:
    return [level for level in levels if not _NO_ANSWER.fullmatch(_plain(level))]


def _plain(level: str) -> str:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|_|(?<=[a-z])[-.](?=[a-zA-Z])", " ", level)
    return folded(spaced.replace("’", "'"))


def _on_scale(scale: dict[str, int], words: list[str]) -> Ranks:
    return [scale[word] for word in words] if all(word in scale for word in words) else None


def _by_degree(words: list[str]) -> Ranks:
    """Rank answers that are degrees of one word and of its opposite, around a neutral one."""
    graded = {x: _GRADED.fullmatch(x) for x in words if not _NEUTRAL.fullmatch(x)}
    parts = {x: (found[2], found[1] or found[3]) for x, found in graded.items() if found}
    stems = {stem for stem, _ in parts.values()}
    negatives = {stem for stem in stems if stems & _opposites(stem)}
    if len(parts) < len(graded) or len(stems) - len(negatives) != 1:
        return None
    ranks = {
        x: _DEGREES.get(degree, 1.0) * (-1 if stem in negatives else 1)
        for x, (stem, degree) in parts.items()
    }
    return [ranks.get(word, 0.0) for word in words]


def _opposites(negative: str) -> set[str]:
    return {re.sub("^(dis|un|in)", "", negative), *_OPPOSITES.get(negative, ())} - {negative}


def _by_number(words: list[str]) -> Ranks:
    numbers = [float(found[1]) for found in map(_NUMBERED.fullmatch, words) if found]
    is_run = len(numbers) == len(words) and max(numbers) - min(numbers) == len(words) - 1
    return numbers if is_run else None
