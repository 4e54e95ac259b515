"""Numbers that may mean missing, such as -200, 99 or the -1 below a rating. None is changed."""

from collections import Counter
from typing import NamedTuple

import numpy as np
import pandas as pd

from solar_engine.runtime.arrays import Floats, Indices
from solar_engine.tables import remedies
from solar_engine.tables.reading.grid import spread_rows
from solar_engine.tables.reading.table import Log
from solar_engine.wording import briefly, counted, figure, listed, named, quoted

# People make codes by repeating a high digit, and count down from nines to get more of them.
_REPEATED = [int(digit * n) for digit in "56789" for n in range(2, 10)]
_NINES = [x for x in _REPEATED if str(x)[0] == "9"]
_SURE = [x + tail for x in _NINES for tail in (0, 0.25, 0.9, 0.99)]
NINES = np.array([-9, *_SURE, *np.negative(_SURE)]).round(2)
_MADE_UP = [*_REPEATED, *(x - step for x in _NINES for step in range(1, 3 if x < 100 else 5))]
MADE_UP = np.union1d(NINES, [*_MADE_UP, *np.negative(_MADE_UP)])
SPIKE, NEIGHBOURS = 5, 5  # a spike has this many times the rows of each of so many values near it
FEWEST_OTHERS, FEWEST_REPEATS, MOST_CODES = 5, 3, 6
MOST_STEPS = 12  # of a rating scale
SAMPLE_ROWS, MOST_EXAMINED, MOST_OFFERED = 200, 3000, 3


class _Values(NamedTuple):
    """A column's different finite values, and how many rows have each."""

    distinct: Floats  # rising
    counts: Indices

    @classmethod
    def of(cls, values: Floats) -> "_Values":
        return cls(*np.unique(values[np.isfinite(values)], return_counts=True))

    def part(self, which: slice | np.ndarray) -> "_Values":
        return _Values(self.distinct[which], self.counts[which])

    @property
    def is_scale(self) -> bool:
        """Whether the values are a rating scale: whole steps from 0 or 1, hardly one unused."""
        values = self.distinct
        if not 2 <= len(values) <= MOST_STEPS or values[0] not in (0, 1) or (values % 1).any():
            return False
        return bool(np.ptp(values) < 1.2 * len(values) and self.counts.sum() >= 4 * len(values))


@np.errstate(invalid="ignore", over="ignore")  # the gap between huge values may be infinite
def doubt_codes(frame: pd.DataFrame, log: Log) -> None:
    """Warn of the numbers in a table that may be missing codes, and offer to read them so."""
    numeric = frame.select_dtypes(float)
    values = numeric.to_numpy().T
    lows, highs = np.fmin.reduce(values, axis=1), np.fmax.reduce(values, axis=1)
    columns = {j: _Values.of(values[j]) for j in _suspects(values, lows, highs)}
    found = {j: codes for j, column in columns.items() if (codes := _codes(column))}
    # What is a code in one column needs less evidence in the others.
    known = {code for codes in found.values() for code in codes} - {0}
    ends = Counter(x for column in columns.values() for x in _odd_ends(column))
    known |= {value for value, count in ends.items() if count >= FEWEST_REPEATS}
    for j in np.flatnonzero(np.isin(lows, list(known)) | np.isin(highs, list(known))).tolist():
        if codes := _apart(columns.get(j) or _Values.of(values[j]), known):
            found[j] = sorted({*found.get(j, ()), *codes})
    common = {j: x for j in found for x in found[j] if _fills_most(values[j], x)}
    if common:
        where = listed(f"{figure(x)} in {quoted(numeric.columns[j])}" for j, x in common.items())
        text = f"A code that may mean none fills most of a column, and stays a number: {where}."
        log.note("common-codes", text, columns=(str(numeric.columns[j]) for j in common))
    found = {j: own for j in found if (own := [x for x in found[j] if x != common.get(j)])}
    if found:
        n_cells = sum(int(np.isin(values[j], codes).sum()) for j, codes in found.items())
        _doubt({str(numeric.columns[j]): found[j] for j in sorted(found)}, n_cells, log)


def _fills_most(values: Floats, code: float) -> bool:
    """Whether most rows have the code. Read as missing, they would be imputed from the few."""
    return bool(2 * np.sum(values == code) > np.sum(~np.isnan(values)))


def _suspects(values: Floats, lows: Floats, highs: Floats) -> list[int]:
    """The columns that may hold codes, judged by a sample and the extremes to spare sorting."""
    rows = np.unique(spread_rows(values.shape[1], SAMPLE_ROWS))
    ends = np.array([lows, highs])
    is_known, is_whole = np.isin(ends, MADE_UP).any(axis=0), (ends == ends.round()).any(axis=0)
    is_wide = np.abs(ends).max(axis=0) > 99
    some = np.flatnonzero((is_whole | is_wide) & ~is_known & (lows < highs))
    sample = np.sort(np.hstack([values[np.ix_(some, rows)], ends.T[some]]), axis=1)
    steps = np.diff(sample, axis=1)
    has_gap = np.fmax.reduce(steps, axis=1, initial=0) > (highs - lows)[some] / 3
    is_odd = is_whole[some] & (has_gap | (lows[some] < 0))
    repeats = np.nonzero((steps == 0) & (np.abs(sample[:, 1:]) >= 99))
    is_odd[repeats[0][np.isin(sample[repeats], NINES)]] = True
    is_odd &= np.sum(steps > 0, axis=1) > 1
    return [*np.flatnonzero(is_known), *some[is_odd][:MOST_EXAMINED]]


def _codes(column: _Values) -> list[float]:
    codes = {*_far_and_made_up(column), *_below_a_scale(column), *_spikes(column)}
    rest = column.part(~np.isin(column.distinct, list(codes)))
    return sorted({*codes, *_above_a_scale(rest), *_repeated_far(rest)})


def _far_and_made_up(column: _Values) -> list[float]:
    """The numbers like 999 and -77 that lie further from the rest than twice their range."""
    is_code = np.isin(column.distinct, MADE_UP)
    others = column.part(~is_code)
    if others.counts.sum() < FEWEST_OTHERS or not is_code[[0, -1]].any():
        return []
    low, high = others.distinct[[0, -1]].tolist()
    reach = 2 * (high - low)
    # Where nothing else is negative, -99 stands out however wide the range is.
    floor = max(low - reach, -9) if low >= 0 else low - reach
    far = column.part(is_code & ((column.distinct > high + reach) | (column.distinct < floor)))
    # One 77 may be chance, and so may the highest dose of a few.
    is_sure = np.isin(far.distinct, NINES).any() or (far.distinct < 0).any()
    is_sure |= far.counts.sum() > 1 and len(others.distinct) > FEWEST_OTHERS
    return far.distinct.tolist() if is_sure else []


def _spikes(column: _Values) -> list[float]:
    """The values that far more rows have than their neighbours, however wide the column's range."""
    values, counts = column
    if len(values) <= MOST_STEPS:
        return []
    steps, codes = np.diff(values), []
    is_apart = {0: steps[0] > 2 * steps[1:].max(), len(steps): steps[-1] > 2 * steps[:-1].max()}
    for k in {*is_apart, *np.flatnonzero(np.isin(values, NINES)).tolist()}:
        value = float(values[k])
        others = np.where((values == value) | (values == 0), 0, counts)  # zeros pile up anyway
        near = others[max(0, k - NEIGHBOURS) : k + NEIGHBOURS + 1].max()
        if is_apart.get(k) and (value in MADE_UP if k else value < 0):
            least = max(FEWEST_REPEATS, 2 * near)
        elif value < 0 <= values[1] and value % 1 == 0:  # the only negative value
            least = SPIKE * near
        else:
            least = SPIKE * others.max() if value in NINES and k not in is_apart else np.inf
        codes += [value] if counts[k] >= least else []
    return codes


def _below_a_scale(column: _Values) -> list[float]:
    """The negative codes below a scale or ages, unless they go on from the rest as in -2 to 2."""
    codes, rest = column.distinct[column.distinct < 0], column.part(column.distinct >= 0)
    if not 0 < len(codes) <= MOST_CODES or (codes % 1).any() or len(rest.distinct) < 2:
        return []
    low, high = rest.distinct[[0, -1]]
    if rest.is_scale:
        is_mirrored = codes[0] >= -high - 1 and codes[-1] == -1 and np.ptp(codes) < len(codes)
        is_signed = is_mirrored and (low == 0 or len(codes) >= high - 1)
        goes_on = low == 0 and codes[-1] > -3 and len(codes) > 1 and codes[0] > -high - 2
        return [] if is_signed or goes_on else codes.tolist()
    is_an_age = low >= 10 and codes[0] >= -9 and rest.counts.sum() >= 30 and low > high / 10
    is_far = -codes[-1] > high and high - low >= 2 and rest.counts.sum() >= 4 * FEWEST_OTHERS
    return codes.tolist() if is_an_age or is_far else []


def _above_a_scale(column: _Values) -> list[float]:
    """The codes well above a scale, like 8 and 9 after 1 to 5. A count would thin out first."""
    for usual in (np.array([7, 8, 9]), MADE_UP):
        is_code = np.isin(column.distinct, usual)
        codes, rest = column.part(is_code), column.part(~is_code)
        if is_code.any() and rest.is_scale and codes.distinct[0] > rest.distinct[-1] + 2:
            is_common = min(codes.counts.sum(), rest.counts[-1] / 3) >= FEWEST_REPEATS
            if codes.distinct[-1] > (7 if is_common else 9):
                return codes.distinct.tolist()
    return []


def _repeated_far(column: _Values) -> list[float]:
    """The round values that repeat and lie further from the rest than twice their range."""
    codes: list[float] = []
    for far, rest in _far_ends(column, 2.0):
        # Where every value repeats, as in a designed experiment, one more that does is no sign.
        usual = 0 if far.distinct[0] < 0 else np.median(rest.counts)
        stands_out = far.counts.max() >= max(FEWEST_REPEATS, 2 * usual)
        is_round = all(map(_is_round, far.distinct)) and far.counts.min() > 1
        is_round &= not 0 < far.distinct[0] < 7  # as a 1 among shares is not
        if is_round and stands_out and len(rest.distinct) >= 2 * FEWEST_OTHERS:
            codes += far.distinct.tolist()
    return codes


def _odd_ends(column: _Values) -> list[float]:
    """The round values far out at either end, which are codes if several columns share them."""
    ends = (far.distinct for far, rest in _far_ends(column, 1.0) if len(rest.distinct) > 3)
    return [x for far in ends for x in far.tolist() if _is_round(x) and not 0 <= x < 70]


def _far_ends(column: _Values, reach: float) -> list[tuple[_Values, _Values]]:
    """Up to three values at either end, beyond a gap of `reach` times the range of the rest."""
    values, found = column.distinct, []
    for count in range(1, min(4, len(values) - 1)):
        if values[count] - values[count - 1] > reach * (values[-1] - values[count]):
            found.append((column.part(slice(count)), column.part(slice(count, None))))
        if values[-count] - values[-count - 1] > reach * (values[-count - 1] - values[0]):
            found.append((column.part(slice(-count, None)), column.part(slice(-count))))
    return found


def _is_round(value: float) -> bool:
    """Whether a value is a whole number that looks made up, as -200, 1000, 888 and 9996 do."""
    digits = f"{abs(value):.0f}"
    return value % 1 == 0 and (
        len(digits.rstrip("0")) < 2 or len(set(digits[:-1])) < 2 or value < 0
    )


def _apart(column: _Values, known: set[float]) -> list[float]:
    """The `known` codes that lie outside a column's other values, and do not go on from them."""
    is_code = np.isin(column.distinct, list(known))
    rest = column.distinct[~is_code]
    if len(rest) < 2:
        return []
    codes, margin = column.distinct[is_code], max(np.ptp(rest) / 3, 2 * np.diff(rest).min())
    is_negative = (codes < 0) & (rest[0] >= 0)
    return codes[is_negative | (codes < rest[0] - margin) | (codes > rest[-1] + margin)].tolist()


def _doubt(codes: dict[str, list[float]], n_cells: int, log: Log) -> None:
    values = listed(map(figure, sorted({x for own in codes.values() for x in own})), 10)
    ways = [
        remedies.as_missing(f"Read those codes in {briefly([x])} as missing", {x: codes[x]})
        for x in list(codes)[:MOST_OFFERED]
    ]
    gist = f"{quoted(next(iter(codes)))} has {values} in {counted(n_cells, 'row')}, apart from its"
    if len(codes) > 1:
        gist = f"{named(codes)} have {values} in {counted(n_cells, 'cell')}, apart from their"
        which = "both" if len(codes) == 2 else f"all {len(codes):,}"
        every = remedies.as_missing(f"Read them as missing in {which} columns", codes)
        ways = [every, *ways] if len(codes) <= MOST_OFFERED else [every]
    # Nobody measures 999 or -200, but 0, 7 or 1000 may be meant.
    is_clear = all(x in MADE_UP or x < 0 for own in codes.values() for x in own)
    ways[0] = remedies.recommended(ways[0], is_clear)
    log.doubt(
        "likely-missing-codes",
        f"{gist} other values.",
        "Such codes were kept as numbers, though they may mean missing.",
        *ways,
        columns=codes,
    )
