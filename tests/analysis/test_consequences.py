import numpy as np
import pandas as pd
import pytest

from solar_engine import Analysis
from solar_engine.analysis.questions.consequences import CODE
from tests.outcomes import trial_with_later_scores

OUTCOMES = {
    "gaussian": lambda pain: {"y": pain},
    "binomial": lambda pain: {"y": np.where(pain > 0, "yes", "no")},
    "poisson": lambda pain: {"y": np.random.default_rng(1).poisson(np.exp(1 + pain / 2))},
    "cox": lambda pain: {"y": np.exp(-pain), "status": np.where(pain > -1, "dead", "alive")},
}


def doubts(found):
    return [note for note in found.notes if note.code == CODE]


@pytest.mark.parametrize("family", OUTCOMES)
def test_later_scores_are_named_and_the_remedy_brings_the_effect_back(family):
    frame = trial_with_later_scores()
    frame = frame.assign(**OUTCOMES[family](frame.y))
    analysis = Analysis(target="y", family=family, event="status" if "status" in frame else None)
    (warning,) = doubts(analysis.effect(frame, of="treated"))
    assert warning.severity == "warning" and warning.gist.startswith("Were")
    (remedy,) = warning.remedies
    assert set(remedy.request["after"]) == {"later", "next day"}
    mended = analysis.effect(frame, of="treated", **remedy.request)
    assert (
        mended.coef == analysis.effect(frame.drop(columns=["later", "next day"]), of="treated").coef
    )
    assert mended.upper < 0 and not doubts(mended)


def test_the_table_to_report_warns_too():
    frame = trial_with_later_scores()
    (warning,) = doubts(Analysis(target="y").infer(frame))
    mended = Analysis(target="y", exclude=warning.remedies[0].add["exclude"]).infer(frame)
    assert mended.table.loc["treated", "p_adjusted"] < 0.001 and not doubts(mended)


def test_an_ordinary_confounder_gets_a_question_and_no_warning():
    wealth, school, town, noise, chance = np.random.default_rng(0).normal(size=(5, 500))
    frame = pd.DataFrame({"wealth": wealth, "town": town, "y": wealth + 1.5 * noise})
    frame["private"] = 1 * (wealth + town + school + chance > 0)
    (note,) = doubts(Analysis(target="y").effect(frame, of="private"))
    assert note.severity == "note" and note.gist.startswith("Was “wealth” measured after")
    assert not doubts(Analysis(target="y").infer(frame))
    assert not doubts(Analysis(target="y", keep=["wealth"]).effect(frame, of="private"))


def test_an_effect_that_survives_its_controls_raises_no_question():
    frame = trial_with_later_scores()
    frame["y"] -= 3 * frame.treated
    assert not doubts(Analysis(target="y").effect(frame, of="treated"))


def trial(n=400):
    """A trial with three baseline columns and a modest effect; and a generator for more."""
    rng = np.random.default_rng(0)
    frame = pd.DataFrame(rng.normal(size=(n, 3)), columns=["age", "height", "income"])
    frame["treated"] = rng.integers(2, size=n)
    return frame.assign(y=0.4 * frame.treated + rng.normal(size=n)), rng


@pytest.mark.parametrize("effect", [0, 10])
def test_a_dose_is_asked_about_whatever_the_result(effect):
    frame, rng = trial()
    frame["months"] = frame.treated * rng.uniform(12, 24, len(frame))
    frame["y"] += effect * frame.treated
    (warning,) = doubts(Analysis(target="y").effect(frame, of="treated"))
    assert warning.severity == "warning" and warning.remedies[0].request == {"after": ("months",)}
    assert not doubts(Analysis(target="y", keep=["months"]).effect(frame, of="treated"))


def test_a_control_that_only_inflates_the_error_is_asked_about():
    frame, rng = trial()
    frame["marker"] = frame.treated + 0.33 * rng.normal(size=len(frame))
    X = frame[["treated", "marker"]].assign(intercept=1).to_numpy()
    frame["y"] += 0.3 * frame.treated - X @ np.linalg.lstsq(X, frame.y)[0]
    found = Analysis(target="y").effect(frame, of="treated")
    assert found.p_value > 0.05 and found.coef > found.unadjusted.coef / 2
    (remedy,) = doubts(found)[0].remedies
    assert remedy.request == {"after": ("marker",)}
    assert Analysis(target="y").effect(frame, of="treated", **remedy.request).p_value < 0.01


def test_an_experiment_is_claimed_only_beside_several_unrelated_columns():
    frame = trial_with_later_scores().drop(columns=["age", "height"])
    assert not doubts(Analysis(target="y").infer(frame))


def test_a_category_is_no_experiment_if_another_of_its_levels_has_correlates():
    frame = trial_with_later_scores()
    is_far = (frame.treated == 0) & (frame.index % 5 == 0)
    frame["site"] = np.select([frame.pop("treated") == 1, is_far], ["b", "c"], "a")
    analysis = Analysis(target="y", reference={"site": "a"})
    assert doubts(analysis.infer(frame))
    frame["height"] += 3 * is_far - 3 * is_far[frame.site != "b"].mean() * (frame.site != "b")
    assert not doubts(analysis.infer(frame))


def test_the_remedy_spares_a_confounder_that_shows_no_sign():
    wealth, town, noise, chance, slip = np.random.default_rng(0).normal(size=(5, 500))
    frame = pd.DataFrame({"wealth": wealth, "town": town, "y": wealth + 1.5 * noise})
    frame["private"], frame["again"] = 1 * (wealth + town + chance > 0), frame.y + 0.3 * slip
    (warning,) = doubts(Analysis(target="y").effect(frame, of="private"))
    assert "wealth" in warning.columns and warning.remedies[0].request == {"after": ("again",)}
    assert not doubts(Analysis(target="y").effect(frame, of="private", after=["again"]))[0].remedies
