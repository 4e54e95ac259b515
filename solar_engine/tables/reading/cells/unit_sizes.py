"""Units that are multiples of one another: thousands and millions, or hours and minutes."""

import re
from collections.abc import Collection

_SIZES = {
    1e3: "k|thousand|tsd|тыс|千|천",
    1e4: "万|萬|만",
    1e5: "lakhs?|lacs?",
    1e6: "m|mn|mio|mln|millions?|millionen|millones|milioni|млн|百万",
    1e7: "cr|crores?",
    1e8: "億|亿|억",
    1e9: "b|bn|mrd|mld|billions?|milliards?|milliarden?|млрд",
    1e12: "tn|(?-i:T)|trillions?|兆",
}
# A size may be followed by what is counted: “3 Mio. €”, “2万円”.
_SIZED = {size: re.compile(rf"(?i)(?:{x})\.?(?![a-zа-я/\d]) ?(.*)") for size, x in _SIZES.items()}
DAY = 86_400
TIMES = {  # each unit's seconds, and its spellings
    "second": (1, "s|sec|se[ckg][ou]nd.{0,2}|sek|сек.*|秒|초"),
    "minute": (60, "m|mins?|minut.{0,2}|мин.*|分钟?|분"),
    "hour": (
        3600,
        "h|hrs?|hours?|heures?|horas?|or[ae]|std|stunden?|uur|ч|час.{0,2}|時間|小时|시간",
    ),
    "day": (DAY, "d|days?|tage?n?|jours?|d[ií]as?|giorn[oi]|dag.{0,2}|день|дн.{0,2}|日|天|일"),
    "week": (7 * DAY, "w|wks?|weeks?|wochen?|semaines?|semanas?|недел.|週間?|周|주"),
    "month": (2_629_800, "mos?|mths?|months?|monate?n?|mois|mes.{0,2}|мес.*|[ヶか个]月|개월"),
    "year": (31_557_600, "y|yrs?|years?|jahre?n?|ans?|a[nñ]os?|ann[oi]|jaar|года?|лет|年|년"),
}
_SHORTHANDS = {
    re.compile(r"^PT(?=\d).*"): lambda x: x[0][2:].lower(),  # ISO 8601: PT1H30M
    re.compile(r"^(\d+ ?h ?\d\d)$"): lambda x: f"{x[1]}min",  # 1h30
    re.compile(r"^(\d+ \w+),? (\d+):(\d\d):([\d.]+)$"): lambda x: x.expand(r"\1 \2h \3min \4s"),
    re.compile(r"(\d [^\W\d]+) [^\W\d]{1,3}(?= \d)"): lambda x: x[1],  # 1 year and 2 months
}


def in_longhand(duration: str) -> str:
    """Rewrite a duration such as PT1H30M with one unit after each number, and no other word."""
    for shorthand, longhand in _SHORTHANDS.items():
        duration = shorthand.sub(longhand, duration)
    return duration


def size_of(word: str) -> tuple[float, str]:
    """The number that a unit starts with, and the rest of it: “万円” is 10,000 and “円”."""
    found = ((size, x[1]) for size, form in _SIZED.items() if (x := form.fullmatch(word)))
    return next(found, (1.0, word))


def times_of(words: Collection[str]) -> dict[str, str]:
    """The unit of time that each word names, for the words that name one."""
    units = {
        word: unit
        for word in words
        for unit, (_, spellings) in TIMES.items()
        if re.fullmatch(spellings, word.lower().rstrip(".") if len(word) > 1 else word)
    }
    if "m" in units and "hour" not in units.values() and {"year", "week"} & {*units.values()}:
        units["m"] = "month"
    return units


def factor_between(unit: str, other: str) -> float | None:
    """How many of the `other` make one `unit`, if the two differ only in size."""
    if len(times := times_of([unit, other])) == 2:
        return TIMES[times[unit]][0] / TIMES[times[other]][0]
    (size, rest), (other_size, other_rest) = map(_size_beside_currency, (unit, other))
    return size / other_size if rest == other_rest else None


def _size_beside_currency(unit: str) -> tuple[float, list[str]]:
    sizes = [size_of(word) for word in unit.split()] or [(1.0, "")]
    return max(size for size, _ in sizes), sorted(rest for _, rest in sizes if rest)
