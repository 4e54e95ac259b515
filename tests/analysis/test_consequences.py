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
