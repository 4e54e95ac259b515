import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from sklearn.datasets import load_diabetes

from solar_engine import InputError
from solar_engine.analysis.exploring.breakdown import breakdown
from solar_engine.analysis.exploring.decomposition import Decomposition
from solar_engine.analysis.predicting.case import inputs_of, predict_case
from solar_engine.analysis.predicting.predictor import Predictor
from solar_engine.analysis.running.checking import as_fitted
from solar_engine.analysis.saved import open_saved, saved_bytes
from solar_engine.cli import main
from solar_engine.families.cox.proportional_hazards import drifts
from tests.files import as_csv
from tests.outcomes import SETTINGS, outcomes, worked

FIGURES = ["prediction", "lower", "upper"]


def predicted(predictor, frame):
    return predictor.predict(frame, predictor.model(None))


@pytest.mark.parametrize("family", ["binomial", "poisson"])
def test_chances_and_counts_equal_statsmodels_with_their_intervals(family):
    record = worked(frame := outcomes(family), **SETTINGS[family])
    design, columns = record.results.design, record.results.lead.fit.columns
    kind = sm.families.Binomial() if family == "binomial" else sm.families.Poisson()
    X = sm.add_constant(design.X[:, columns])
    fit = sm.GLM(design.y, X, kind, offset=design.problem.offset).fit()
    expected = (
        fit.get_prediction(X, offset=design.problem.offset).summary_frame().iloc[:, [0, 2, 3]]
    )
    found = predicted(Predictor.of(record), frame)[0]
    np.testing.assert_allclose(found["prediction"], expected["mean"], rtol=1e-6)
    np.testing.assert_allclose(
        found[FIGURES], expected, rtol=1e-6 if family == "binomial" else 0.03
    )


# Frozen from R's survival 3.5, with i counting the rows from 0:
#   fit <- coxph(Surv(ceiling(y / 10), i %% 4 != 0) ~ a + b + c); cox.zph(fit)
#   summary(survfit(fit, data.frame(a = 40, b = 30, c = 5), conf.type = "log-log"), c(8, 20.5))
def test_survival_and_the_check_of_proportional_hazards_equal_rs():
    X, y = load_diabetes(return_X_y=True, scaled=False)
    frame = pd.DataFrame(X[:, [0, 2, 8]], columns=list("abc"))
    frame = frame.assign(y=np.ceil(y / 10), dead=1 * (np.arange(442) % 4 != 0))
    frame["noise"] = np.random.default_rng(0).normal(size=442)
    record = worked(frame, target="y", event="dead", keep=["a", "b", "c"])
    new = pd.DataFrame({"a": 40, "b": 30, "c": 5, "survival at": [8, 20.5]})
    expected = [[0.94030611, 0.91772840, 0.95683346], [0.58810163, 0.51341051, 0.65527309]]
    np.testing.assert_allclose(
        predicted(Predictor.of(record), new)[0][FIGURES], expected, rtol=1e-6
    )
    statistics = [test.chi_squared for test in drifts(as_fitted(record.results.lead))]
    np.testing.assert_allclose(statistics, [0.0081405803, 2.8039309215, 22.9403642436], rtol=1e-5)


def test_an_exposure_scales_the_count_and_its_absence_is_noted():
    predictor = Predictor.of(worked(frame := outcomes("poisson"), **SETTINGS["poisson"]))
    rows = frame.iloc[[0] * 4].assign(years=[1, 3, -1, np.nan])
    found = predicted(predictor, rows)[0]
    assert found.prediction[1] == pytest.approx(3 * found.prediction[0])
    assert found.prediction[2:].isna().all() and found["flags"][2:].str.contains("years").all()
    alone, notes = predicted(predictor, rows.drop(columns="years"))
    assert alone.prediction[0] == pytest.approx(found.prediction[0])
    assert "The rows have no column “years”, so it is 1 for all." in notes


def test_survival_is_not_predicted_beyond_the_follow_up():
    predictor = Predictor.of(worked(frame := outcomes("cox"), **SETTINGS["cox"]))
    rows = frame[:3].assign(**{"survival at": [0, 5, frame.y.max() + 1]})
    found = predicted(predictor, rows)[0]
    assert found.prediction[0] == 1 and "so early" in found["flags"][0]
    assert found.prediction[1] == predicted(predictor.at(5), frame[:3])[0].prediction[1]
    assert np.isnan(found.prediction[2]) and "followed beyond" in found["flags"][2]
    with pytest.raises(InputError, match="followed from 0 to"):
        predictor.at(1e6)


@pytest.mark.parametrize("with_data", [True, False])
@pytest.mark.parametrize("family", SETTINGS)
def test_a_saved_model_predicts_the_same(family, with_data):
    record = worked(frame := outcomes(family), **SETTINGS[family], methods=["solar-cv", "lasso"])
    before, after = (
        Predictor.of(record),
        open_saved(saved_bytes(record, with_data=with_data)).predictor,
    )
    for name in before.models:
        pd.testing.assert_frame_equal(
            *(x.predict(frame, x.model(name))[0] for x in (before, after))
        )


@pytest.mark.parametrize("family", SETTINGS)
def test_a_cases_steps_arrive_at_its_prediction(family):
    record = worked(outcomes(family), **SETTINGS[family])
    predictor, decomposition = Predictor.of(record), Decomposition.of(record.results.lead)
    model = predictor.model(None)
    case = {x.column: x.typical for x in inputs_of(predictor, model)} | {"a": 1.0, "site": "south"}
    if predictor.horizon:
        case[predictor.horizon.column] = 2.0
    effects, left = breakdown(decomposition, predictor, case)
    end = decomposition.scale.response(decomposition.baseline + effects.sum() + left)
    prediction = predict_case(predictor, model, case)["prediction"]
    expected = {"binomial": 100 * prediction, "poisson": prediction, "cox": 100 - 100 * prediction}
    assert end == pytest.approx(expected[family])


def test_the_command_line_predicts_survival_at_a_chosen_time(tmp_path):
    data, saved, output = (str(tmp_path / x) for x in ("data.csv", "a.solar", "out.csv"))
    (tmp_path / "data.csv").write_bytes(as_csv(outcomes("cox")))
    main(["select", data, "--target", "y", "--event", "status", "--save", saved])
    main(["predict", saved, data, "--at", "10", "--output", output])
    found = pd.read_csv(output)
    expected = np.exp(-np.exp(0.8 * found.a - 0.6 * found.b + 0.9 * (found.site == "south")) / 2)
    assert (found["survival at"] == 10).all() and np.abs(found.prediction - expected).mean() < 0.03


def test_an_early_risk_survives_the_thinning_of_many_event_times():
    rng = np.random.default_rng(0)
    frame = pd.DataFrame({"x": rng.normal(size=30_000), "y": rng.exponential(size=30_000)})
    predictor = Predictor.of(worked(frame, target="y", family="cox")).at(0.001)
    risk = 1 - predicted(predictor, frame[:1])[0].prediction[0]
    assert risk == pytest.approx((frame.y <= 0.001).mean(), rel=0.06)
