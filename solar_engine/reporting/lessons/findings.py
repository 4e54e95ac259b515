"""Each lesson's answer to its question, read from the same results as its picture.

A sentence here gives figures, and leaves no verdict fixed that another setting could overturn.
"""

from collections.abc import Callable

import pandas as pd

from solar_engine.reporting.lessons.studies import hundredths, tenths, whole_percent
from solar_engine.simulation.studies import path_averaging, penalties, sydney
from solar_engine.simulation.study import Settings
from solar_engine.wording import counted, listed

_SCREENING = "Screening: the top two"


def lesson_finding(name: str, means: pd.DataFrame, settings: Settings) -> str:
    """The sentences that answer a lesson's question, from the `means` of its `Study.run`."""
    return _FINDINGS[name](means, settings)


def _sparsity(means: pd.DataFrame, settings: Settings) -> str:
    true, false = (means.set_index("method")[name].map(tenths) for name in ("true", "false"))
    return (
        f"On average the lasso finds {true['Lasso']} of the 5 true variables, and adds "
        f"{false['Lasso']} false ones. Solar finds {true['Solar']} and adds {false['Solar']}; "
        f"Solar CV finds {true['Solar CV']} and adds {false['Solar CV']}."
    )


def _penalties(means: pd.DataFrame, settings: Settings) -> str:
    view = penalties.VIEWS.index(settings["view"])
    if view == 2:
        errors = means.set_index("size")
        best, last = errors["test"].idxmin(), errors.index[-1]
        return (
            f"The error on new rows is lowest with {counted(best, 'variable')}: "
            f"{hundredths(errors['test'][best])}. With all {last} it is "
            f"{hundredths(errors['test'][last])}, while the fitted rows show "
            f"{hundredths(errors['training'][last])}."
        )
    rules = penalties.rules(settings["strength"]).pivot(index="z", columns="penalty")
    if view == 1:
        lasso, scad = (rules["cost"][name].map(hundredths) for name in ("Lasso", "SCAD"))
        return (
            f"The lasso charges {lasso[1]} for a coefficient of 1, and {lasso[5]} for one of 5. "
            f"SCAD charges {scad[1]} and {scad[5]}."
        )
    lasso, scad = rules["estimate"]["Lasso"], rules["estimate"]["SCAD"]
    return (
        f"To drop every estimate up to {lasso.index[lasso == 0].max():g}, the lasso must also "
        f"shrink an estimate of 5 to {round(lasso[5], 2):g}. SCAD drops the same ones, and leaves "
        f"that estimate at {round(scad[5], 2):g}."
    )


def _ranking(means: pd.DataFrame, settings: Settings) -> str:
    step = path_averaging.STEPS.index(settings["step"])
    is_true = means["variable"].isin(path_averaging.TRUE_VARIABLES)
    if step < 2:
        column, verb, form = [("stage", "enter in places", ".0f"), ("score", "get", ".2f")][step]
        true, false = (
            f"{rows.min():{form}} to {rows.max():{form}}"
            for rows in (means[column][is_true], means[column][~is_true])
        )
        return (
            f"Over {means['subsample'].nunique()} subsamples, the true variables {verb} {true}, "
            f"and the false ones {false}."
        )
    if step == 2:
        return (
            f"The weakest true variable averages {hundredths(means['average'][is_true].min())} "
            f"points, and the luckiest false one {hundredths(means['average'][~is_true].max())}."
        )
    kept = means[means["selected"] > 0].drop_duplicates("variable")
    n_true = int(is_true[kept.index].sum())
    return (
        f"Solar keeps {listed(kept['variable'], 12) or 'nothing'}: {n_true} of the 3 true "
        f"variables, and {counted(len(kept) - n_true, 'false one')}."
    )


def _confounder(means: pd.DataFrame, settings: Settings) -> str:
    true, false = (means.set_index("method")[name].map(whole_percent) for name in ("x2", "false"))
    return (
        f"Screening by correlation keeps the false x3 in {false[_SCREENING]} of data sets, and the "
        f"true x2 in {true[_SCREENING]}. Solar keeps x3 in {false['Solar']}, and x2 in "
        f"{true['Solar']}."
    )


def _collider(means: pd.DataFrame, settings: Settings) -> str:
    kept = means.set_index("method")["x1"].map(whole_percent)
    return (
        f"Screening by correlation keeps the true x1 in {kept[_SCREENING]} of data sets. The lasso "
        f"keeps it in {kept['Lasso']}, and solar in {kept['Solar']}."
    )


def _irrepresentable(means: pd.DataFrame, settings: Settings) -> str:
    taken = means[means["omega"] == settings["omega"]].set_index("method")["x5"].map(whole_percent)
    return (
        f"At a likeness of {settings['omega']:g}, the lasso selects the false x5 in "
        f"{taken['Lasso']} of data sets, solar in {taken['Solar']}, and Solar CV in "
        f"{taken['Solar CV']}."
    )


def _rivals(means: pd.DataFrame, settings: Settings) -> str:
    found = means.set_index("model")["top_five"]
    rival = found.iloc[1:].idxmax()
    return (
        f"The search finds the true model in {whole_percent(found.iloc[0])} of data sets, and the "
        f"rival with {listed(rival.partition(': ')[2].split(', '))} in "
        f"{whole_percent(found[rival])}."
    )


def _overfitting(means: pd.DataFrame, settings: Settings) -> str:
    passed = means.set_index("test")["any_false"].map(whole_percent)
    return (
        f"With a test on the same rows, at least one false variable gets p ≤ 0.05 in "
        f"{passed['Naive']} of data sets. With data splitting, in {passed['Data splitting']}."
    )


def _cleaning(means: pd.DataFrame, settings: Settings) -> str:
    tests = means[means["level"] == 0.05].set_index("cleaning")
    found, false = (tests[name].map(whole_percent) for name in ("sensitivity", "fdr"))
    ridge, single = "Adaptive ridge", "One variable at a time"
    return (
        f"Adaptive ridge finds {found[ridge]} of the true variables, and {false[ridge]} of what it "
        f"keeps is false. Testing one at a time finds {found[single]}, and {false[single]} of what "
        "it keeps is false."
    )


def _controls(means: pd.DataFrame, settings: Settings) -> str:
    ways, alone, double = means.set_index("controls"), "By the outcome alone", "Double selection"
    effect, covered = ways["estimate"].map(hundredths), ways["coverage"].map(whole_percent)
    return (
        f"The true effect is {hundredths(settings['effect'])}. Controls chosen by the outcome "
        f"alone give {effect[alone]}, and the 95% interval holds the truth in {covered[alone]} of "
        f"data sets. Double selection gives {effect[double]}, and holds it in {covered[double]}."
    )


def _sydney(means: pd.DataFrame, settings: Settings) -> str:
    rows = means[means["method"] == "Solar CV"].set_index("model").loc[list(sydney.MODELS)]
    price, logged, by_suburb = rows["false"].map(tenths)
    return (
        f"Solar CV selects {price} false variables for the price, {logged} for its logarithm, and "
        f"{by_suburb} when tested on new suburbs. Each way it finds, on average, "
        f"{tenths(rows['true'].min())} or more of the 11 true ones."
    )


def _playground(means: pd.DataFrame, settings: Settings) -> str:
    """Compare the methods by misses plus false selections, so that selecting nothing cannot win."""
    rows = means.set_index("method")
    mistakes = (settings["signals"] - rows["true"] + rows["false"]).sort_values().map(tenths)
    fewest, most = mistakes.iloc[0], mistakes.iloc[-1]

    def making(count: str) -> str:
        return f"{count} for {listed(mistakes.index[mistakes == count], 4)}"

    ends = making(most) if fewest == most else f"from {making(fewest)} to {making(most)}"
    return f"Average mistakes (true variables missed, plus false ones selected): {ends}."


_FINDINGS: dict[str, Callable[[pd.DataFrame, Settings], str]] = {
    "sparsity": _sparsity,
    "penalties": _penalties,
    "path-averaging": _ranking,
    "confounder": _confounder,
    "collider": _collider,
    "irrepresentable": _irrepresentable,
    "rival-models": _rivals,
    "overfitted-p-values": _overfitting,
    "cleaning": _cleaning,
    "choosing-controls": _controls,
    "sydney": _sydney,
    "playground": _playground,
}
