"""A table and settings for each message that has a button."""

import io
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from tests.files import as_csv, houses
from tests.outcomes import outcomes


@dataclass
class Case:
    words: str  # of the message
    labels: list[str]  # of its buttons
    data: pd.DataFrame | bytes
    settings: dict = field(default_factory=dict)
    reading: dict = field(default_factory=dict)

    @property
    def content(self):
        return self.data if isinstance(self.data, bytes) else as_csv(self.data)


def workbook():
    with pd.ExcelWriter(content := io.BytesIO()) as writer:
        houses().to_excel(writer, sheet_name="now", index=False)
        houses().add_prefix("old ").to_excel(writer, sheet_name="then", index=False)
    return content.getvalue()


H, BIG = houses(), houses(600)
ROWS = np.arange(80)
SKEWED = H.assign(price=np.exp(H.price / 2))
LEAKY = H.assign(price=H.a + H.b)
BENT = H.assign(price=H.price + 3 * H.a**2)
HOLED = H.assign(age=H.age.where(ROWS % 4 > 0))
TOWNS = BIG.assign(town=[f"t{i % 50}" for i in range(600)])
PANEL = TOWNS.assign(year=2000 + TOWNS.index // 50)
DRIFT = H.assign(price=H.price + 6 * np.sin(ROWS / 8))
DATED = DRIFT.assign(sold=pd.date_range("2020-01-01", periods=80)).sample(frac=1, random_state=0)
BLOCKS = H.assign(lot=np.repeat([*"pqrstuvw"], 10))
SHIFTS = np.random.default_rng(0).normal(0, 5, 60)
LOTS = BIG.assign(lot=[f"l{i // 10}" for i in BIG.index], price=BIG.price + np.repeat(SHIFTS, 10))
FEW_DAYS = H.assign(sold=[f"{1 + i % 11:02}/{1 + i % 7:02}/2020" for i in ROWS])
ACCENTED = as_csv(H.rename(columns={"a": "crème"})).decode().encode("cp1252")
NO_HEADER = H.to_csv(index=False, header=False).encode()
DROP, ESTIMATE = "Leave the incomplete rows out", "Estimate the missing values"
ORDERS = ["Read dates day first", "Read dates month first"]
MARKS = ["Use a decimal point", "Use a decimal comma"]
WILD = ["Cap outliers", "Treat outliers as missing", "Leave outliers in"]
NO_WEIGHTS, NO_LATEST = ["Do not weight the rows"], ["Do not test on the latest rows"]
TRIAL = outcomes("cox", 200).rename(columns={"y": "days"})
CLAIMS = outcomes("poisson", 200).rename(columns={"y": "price", "years": "exposure"})
IS_DEAD, SURVIVAL = TRIAL.status == "dead", {"target": "days", "event": "status"}
CELLS = pd.DataFrame(np.indices((4, 3, 2)).reshape(3, -1).T, columns=[*"abc"]).assign(
    price=np.random.default_rng(0).poisson(9, 24), well=np.random.default_rng(1).poisson(9, 24)
)
UNDO_LOG = "Undo the logarithm in “log t”"
DEAD = "“status = dead” as the event"
PAIN = np.take(["none", "mild", "severe", "Don't know"], ROWS % 4)
SCORE, ORDER = ["Score as none < mild < severe"], ["none", "mild", "severe"]
REST = "Compare “{}” with the rest".format
GROUPS = ["Group the rows by “lot”", "Do not group the rows by “lot”"]


# fmt: off
CASES = {
    "skew": Case("strongly skewed", ["Explain the logarithm of “price”"], SKEWED),
    "leak": Case("is the sum of", ["Leave out “a” and “b”"], LEAKY),
    "leak in a control": Case("is the sum of", ["Leave out “a” and “b”"], LEAKY, {"keep": ["a"]}),
    "duplicate": Case("duplicates", ["Leave out “twice”"], H.assign(twice=2 * H.a)),
    "aliased": Case(
        "tests leave out “twice”", ["Test “twice” in place of “a”"], H.assign(twice=2 * H.a)),
    "aliased control": Case(
        "tests leave out “twice”", ["Test “twice” in place of “a”"], H.assign(twice=2 * H.a),
        {"keep": ["a"]}),
    "aliased by a unit": Case(
        "tests leave out “soil”", ["Group the rows by “lot”"],
        LOTS.assign(soil=np.repeat(SHIFTS[::-1], 10)), {"keep": ["lot"]}),
    "bends": Case("let “a” bend", ["Use straight lines only"], BENT),
    "kept straight": Case("keep “a” straight", ["Let the columns bend"], BENT, {"straight": ["*"]}),
    "many levels": Case("becomes 49", ["Shrink “town”"], TOWNS),
    "groups": Case("come in 60 groups", GROUPS, LOTS.assign(lot=LOTS.index // 10)),
    "groups left out": Case(
        "come in 60 groups", GROUPS, LOTS.assign(price=1 * (LOTS.price > LOTS.price.mean())),
        {"family": "binomial", "exclude": ["lot"]}),
    "groups in time": Case(
        "come in 60 groups",
        ["Test on whole groups of “lot”, not the latest rows", GROUPS[1]],
        LOTS.assign(price=1 * (LOTS.price > LOTS.price.mean())),
        {"family": "binomial", "validation": "latest", "order_by": "a"}),
    "nested": Case(
        "mean something else", ["Nest “lot” within “farm”", "Do not nest “lot”"],
        LOTS.assign(
            farm=[f"f{i // 50}" for i in LOTS.index], lot=np.take([*"ABCDE"], LOTS.index // 10 % 5),
            soil=np.repeat(SHIFTS[::-1], 10))),
    "unordered codes": Case(
        "behave as codes", ["Make “kind” a category", "Keep “kind” as a number"],
        BIG.assign(kind=BIG.index % 4, price=BIG.price + 5 * (BIG.index % 2))),
    "series": Case("related errors", ["Test on the latest rows in the file"], DRIFT),
    "dated series": Case("related errors", ["Test on the latest rows by “sold”"], DATED),
    "common shocks": Case(
        "hits all groups", ["Control for each value of “year”"],
        PANEL, {"validation": "latest", "order_by": "year", "split_by": "town"}),
    "overlapping groups": Case(
        "cannot be cut", [*NO_LATEST, "Do not group the rows"],
        PANEL, {"validation": "latest", "order_by": "year", "split_by": "town"}),
    "one time": Case(
        "cannot be cut", NO_LATEST, H.assign(year=1), {"validation": "latest", "order_by": "year"}),
    "code": Case("as a quantity", ["Read “zip” as categories"], H.assign(zip=2000 + ROWS % 3)),
    "identifier": Case("(identifier)", ["Use “id”"], H.assign(id=ROWS * 7 + 5)),
    "median": Case("biases the results", [ESTIMATE, DROP], HOLED, {"missing": "median"}),
    "median of few": Case(
        "biases the results", [DROP], H.assign(age=H.age.where(ROWS > 1)), {"missing": "median"}),
    "filled": Case("Filled missing values", [DROP], HOLED),
    "dropped": Case("for their missing values", [ESTIMATE], HOLED, {"missing": "drop"}),
    "outlier": Case("has an outlier", WILD, H.assign(a=H.a.mask(ROWS == 5, -70.1234))),
    "outliers": Case(
        "3 outliers", WILD,
        H.assign(a=H.a.mask(ROWS < 2, 500 + ROWS), b=H.b.mask(ROWS == 9, 1e3 / 3)),
        {}, {"missing_codes": {"a": ["-1"]}}),
    "missing code": Case(
        "apart from its other", ["Read those codes in “a” as missing"],
        H.assign(a=H.a.mask(ROWS < 20, -999))),
    "code of no column": Case(
        "missing code cannot", ["Forget the missing codes of “z”"], H, {},
        {"missing_codes": {"z": ["9"]}}),
    "uneven": Case("so uneven", NO_WEIGHTS, H.assign(w=[1e4, *[1] * 79]), {"weights": "w"}),
    "negative weights": Case("must be finite", NO_WEIGHTS, H, {"weights": "a"}),
    "few weights": Case("Too few rows", NO_WEIGHTS, H.assign(w=ROWS // 75), {"weights": "w"}),
    "text order": Case("is text", NO_LATEST, BLOCKS, {"validation": "latest", "order_by": "lot"}),
    "few groups": Case(
        "at least 5 groups", ["Do not group the rows"], H.assign(g=ROWS % 3), {"split_by": "g"}),
    "log": Case("logarithm", ["Do not take the logarithm of “price”"], H, {"log": ["price"]}),
    "root": Case("square root", ["Do not take the square root of “a”"], H, {"roots": ["a"]}),
    "every root": Case(
        "square root", ["Do not take the square root of “e”"], H.assign(e=np.exp(H.a)),
        {"roots": ["*"], "log": ["e"]}),
    "square of text": Case(
        "Cannot take", ["Do not take the square of “lot”"], BLOCKS, {"squares": ["lot"]}),
    "few complete": Case(
        "Too few rows", [ESTIMATE], H.assign(age=H.age.where(ROWS < 5)), {"missing": "drop"}),
    "control": Case(
        "cannot be kept", ["Do not control for “a”", "Use “a”"], H,
        {"keep": ["a"], "exclude": ["a"]}),
    "no predictor": Case("No usable", ["Use “a”"], H[["a", "price"]], {"exclude": ["a"]}),
    "infinite": Case("infinite", ["Leave out “a”"], H.assign(a=[np.inf, *H.a[1:]])),
    "huge": Case("too large", ["Leave out “a”"], H.assign(a=H.a * 1e120)),
    "date order": Case("day or the month", ORDERS, FEW_DAYS),
    "two date orders": Case(
        "the month first in row", ORDERS,
        H.assign(sold=["13/01/2020", "01/13/2020", *FEW_DAYS.sold[2:]])),
    "decimal mark": Case(
        "thousands or decimals", MARKS,
        b"x\tprice\n" + b"".join(b"1,%03d\t%d\n" % (i * 37 % 999, i % 7) for i in ROWS)),
    "encoding": Case(
        "not UTF-8",
        ["Read it as “crème” (cp1252)", "Read it as “crčme” (cp1250)",
         "Read it as “crËme” (mac_roman)"], ACCENTED),
    "wrong encoding": Case("valid", ["Detect the encoding"], ACCENTED, {}, {"encoding": "utf-8"}),
    "sheet": Case("also data in", ["Use the sheet “now”", "Use the sheet “then”"], workbook()),
    "no header": Case(
        "Found no header", ["Take the names from row 1", "Read every row as data"], NO_HEADER),
    "second table": Case(
        "Another table", ["Take the names from row 83", "Read on from row 83"],
        as_csv(H) + b"\n" + as_csv(H.add_prefix("x"))),
    "wrong header": Case("past the end", ["Detect the header row"], H, {}, {"header_row": 500}),
    "wrong type": Case(
        "holds no numbers", ["Detect the type of “lot”"], BLOCKS, {}, {"types": {"lot": "number"}}),
    "words among numbers": Case(
        "mixes numbers with", ["Read “a” as numbers", "Read “a” as categories"],
        H.assign(a=["many" if i < 38 else i % 3 for i in ROWS])),
    "serial dates": Case(
        "spreadsheet's dates", ["Read “date” as dates"], H.assign(date=44000 + ROWS * 7 % 80)),
    "time": Case(
        "looks like a survival", [f"Explain survival, with {DEAD}"], TRIAL,
        {"target": "days", "log": ["days"], "exclude": ["status"]}),
    "status": Case(
        "looks like a survival", [f"Explain survival, with {DEAD}"], TRIAL, {"target": "status"}),
    "three states": Case(
        "looks like a survival",
        [f"Explain survival, with “status = {x}” as the event" for x in (1, 2)],
        TRIAL.assign(status=TRIAL.index % 3), {"target": "days"}),
    "no events": Case(
        "some are censored", [f"Use {DEAD}"], TRIAL,
        {"target": "days", "family": "cox", "exclude": ["status"]}),
    "exposure": Case("looks like the exposure", ["Use “exposure” as the exposure"], CLAIMS,
        {"family": "poisson"}),
    "zeros and ones": Case(
        "linear probability", ["Treat it as a yes-or-no outcome"],
        TOWNS.assign(price=TOWNS.index % 2), {"shrink": ["town"]}),
    "text as a count": Case(
        "so it is not a count", ["Treat it as a yes-or-no outcome"], TRIAL,
        {"target": "status", "family": "poisson"}),
    "stray events": Case(
        "belongs to a survival", ["Use no column of events"], TRIAL,
        {"target": "days", "family": "gaussian", "event": "status", "positive": "dead"}),
    "negative exposure": Case("exposures in", ["Use no exposure"], CLAIMS, {"exposure": "d"}),
    "logged exposure": Case(
        "a logarithm already", [UNDO_LOG], CLAIMS.assign(exposure=np.log(CLAIMS.exposure) + 1)
        .rename(columns={"exposure": "log t"}), {"exposure": "log t"}),
    "negative logarithms": Case(
        "seem to be logarithms", [UNDO_LOG, "Use no exposure"],
        CLAIMS.assign(**{"log t": np.log(CLAIMS.exposure)}), {"exposure": "log t"}),
    "cases and controls": Case(
        "two parts of a total", ["Use the sum of “price” and “well” as the exposure"], CELLS),
    "successes": Case(
        "grouped rows are not", ["Use “well” as the exposure"],
        CELLS.assign(well=CELLS.well + CELLS.price), {"family": "binomial"}),
    "unsure event": Case(
        "is the event:", ["Make “p” the event", "Make “q” the event"],
        H.assign(price=np.where(H.a > 0.5 + H.b, "p", "q")), {"family": "binomial"}),
    "censored without a time": Case(
        "censored rows where", ["Fill the blanks of “days” from “seen”"],
        TRIAL.assign(days=TRIAL.days.where(IS_DEAD), seen=TRIAL.days.mask(IS_DEAD)), SURVIVAL),
    "lost by outcome": Case(
        "lost for their outcome", ["Leave out “age”"],
        BIG.assign(age=BIG.age.mask(BIG.price > BIG.price.quantile(0.95)))),
    "other endpoint": Case(
        "another endpoint", ["Leave out “again”"],
        TRIAL.assign(again=TRIAL.days.mask(TRIAL.index % 3 == 0, 0.5)), SURVIVAL),
    "rank": Case("told exactly", ["Leave out “place”"], BIG.assign(place=BIG.price.rank())),
    "common code": Case(
        "there is none", ["Split “redone” into “has one” and its value"],
        H.assign(redone=np.where(ROWS % 4, 0, 1940 + ROWS)), {"keep": ["redone"]}),
    "common code as the response": Case(
        "there is none", ["Use the rows where “price” is not -999"],
        H.assign(price=H.price.mask(ROWS % 4 > 0, -999))),
    "codes in many columns": Case(
        "apart from their", ["Read them as missing in all 9 columns"],
        H.assign(**{f"q{k}": H.a.sample(80, random_state=k).to_numpy() for k in range(9)})
        .pipe(lambda x: x.mask(np.outer(ROWS < 4, x.columns.str.match("q")), 999))),
    "three levels": Case(
        "has 3 text values", [*map(REST, ["north", "south", "west"])], TRIAL, {"target": "site"}),
    "fifty levels": Case(
        "has 50 text values", [*map(REST, ["t0", "t1", "t10"])], TOWNS, {"target": "town"}),
    "ordered response": Case(
        "may have an order", [*SCORE, REST("severe")], H.assign(price=PAIN),
        {"family": "binomial"}),
    "ordered predictors": Case("seem to have an order", SCORE, H.assign(p=PAIN, q=PAIN[::-1])),
    "misspelt order": Case(
        "Did you mean", SCORE, H.assign(p=PAIN), {"ordered": {"p": ["none", "mild", "sever"]}}),
    "other order": Case(
        "none of the levels", [*SCORE, "Do not score “p”"], H.assign(p=PAIN),
        {"ordered": {"p": ["x", "y"]}}),
    "short order": Case(
        "at least two levels", ["Do not score “p”"], H.assign(p=PAIN), {"ordered": {"p": []}}),
    "scored count": Case(
        "is scored in order", ["Treat it as a numeric outcome"], H.assign(price=PAIN),
        {"ordered": {"price": ORDER}, "family": "poisson"}),
    "misspelt level": Case(
        "No row has", ["Write 'mild'", "Use all rows"], H.assign(p=PAIN), {"where": "p != 'mil'"}),
    "misspelt column": Case(
        "has no column", ["Write age", "Remove the formula for “z”"], H,
        {"computed": {"z": "agee^2"}}),
    "circular formulas": Case(
        "from each other", ["Remove the formula for “a”", "Remove the formula for “b”"], H,
        {"computed": {"a": "b^2", "b": "a^2"}}),
    "many formulas": Case(
        "There may be 500", ["Remove all formulas"], H,
        {"computed": {f"z{k}": "a" for k in range(501)}}),
    "empty filter": Case("No row meets", ["Use all rows"], H, {"where": "a > 99"}),
    "narrow filter": Case(
        "meet the filter", ["Use all rows"], H, {"where": f"a >= {H.a.max() - 1e-3}"}),
    "filter on the outcome": Case(
        "chooses rows by", ["Use all rows"], H, {"where": f"price > {H.price.median()}"}),
    "source of the outcome": Case(
        "in the outcome's formula", ["Use “a”"], H, {"computed": {"price": "price - a"}}),
    "computed outlier": Case(
        "has an outlier", [WILD[0], WILD[2]], H.assign(a=H.a.mask(ROWS == 5, -70.1234)),
        {"computed": {"a": "2 * a"}}),
    "computed shocks": Case(
        "hits all groups", ["Control for each value of “year”"], PANEL,
        {"validation": "latest", "order_by": "year", "split_by": "town",
         "computed": {"year": "year - 2000"}}),
    "computed code": Case(
        "as a quantity", ["Read “zip” as categories"], H.assign(n=ROWS % 3),
        {"computed": {"zip": "2000 + n"}}),
    "misspelt reference": Case(
        "cannot be the reference", ["Compare with “mild”", "Use the commonest level of “p”"],
        H.assign(p=PAIN), {"reference": {"p": "mil"}}),
    "idle reference": Case(
        "is not used", ["Forget the reference of “price”"], H, {"reference": {"price": "1"}}),
    "curved scores": Case(
        "a scale of words", ["Do not fit a curve to “p”"], H.assign(p=PAIN),
        {"ordered": {"p": ORDER}, "curves": ["p"]}),
}
# fmt: on
