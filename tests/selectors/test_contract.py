"""What every method of the registry promises."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
from sklearn.linear_model import Ridge
from sklearn.model_selection import cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.utils.estimator_checks import check_estimator
from threadpoolctl import threadpool_info

from solar_engine import BootstrapSolar, ElasticNetSelector, LassoSelector, Solar
from solar_engine.simulation.designs import equicorrelated
from tests.runtime.fresh_process import printed_by
from tests.selectors.every_selector import EVERY_SELECTOR

DATA = equicorrelated(80, 20, random_state=0)


@EVERY_SELECTOR
@pytest.mark.filterwarnings("ignore:No features were selected")
def test_passes_the_estimator_checks(selector):
    check_estimator(selector(), on_skip=None)


@EVERY_SELECTOR
def test_works_in_a_pipeline_and_keeps_names(selector):
    frame = pd.DataFrame(DATA.X).add_prefix("v")
    pipeline = make_pipeline(selector(random_state=0), Ridge(alpha=1e-3))
    assert cross_val_score(pipeline, frame, DATA.y, cv=2).mean() > 0.9
    names = pipeline.fit(frame, DATA.y)[0].get_feature_names_out()
    assert {"v2", "v3", "v4"} <= set(names)


@EVERY_SELECTOR
@pytest.mark.parametrize("shape", [(120, 20), (40, 50)])
def test_threads_and_units_change_nothing(selector, shape):
    data = equicorrelated(*shape, random_state=1)
    try:
        model = selector(random_state=3).fit(data.X, data.y)
    except ValueError as refusal:
        assert shape[1] > shape[0]
        assert "instead" in str(refusal)  # it says what to use
        return
    assert model.get_support().any()
    threaded = selector(random_state=3, n_jobs=3).fit(data.X, data.y)
    np.testing.assert_array_equal(threaded.coef_, model.coef_)

    units = 10.0 ** np.random.default_rng(0).integers(-6, 7, shape[1])
    rescaled = selector(random_state=3).fit((data.X + 1000) * units, data.y * 1e6)
    assert (rescaled.get_support() == model.get_support()).all()
    np.testing.assert_allclose(rescaled.coef_ * units / 1e6, model.coef_, atol=1e-5)


def check_concurrent_fits():
    def fit(_):
        return BootstrapSolar(random_state=0, n_jobs=2).fit(DATA.X, DATA.y).frequencies_

    expected, before = fit(0), threadpool_info()
    with ThreadPoolExecutor(8) as pool:
        np.testing.assert_array_equal(list(pool.map(fit, range(16))), [expected] * 16)
    assert threadpool_info() == before
    return "agreed"


def test_concurrent_fits_agree_and_give_blas_its_threads_back():
    # The limit is process-wide, and the app's tests leave fits running in the background.
    code = f"from {__name__} import check_concurrent_fits as check; print(check())"
    assert printed_by(code, OPENBLAS_NUM_THREADS=2) == "agreed"


@pytest.mark.parametrize(
    ("selector", "option", "value"),
    [
        (Solar, "n_subsamples", 1),
        (Solar, "max_steps", "all"),
        (Solar, "validation_fraction", 1),
        (Solar, "grid_step", 0),
        (BootstrapSolar, "threshold", 90),
        (BootstrapSolar, "n_subsamples", 2.5),
        (LassoSelector, "rule", "best"),
        (ElasticNetSelector, "l1_ratio", []),
        (ElasticNetSelector, "l1_ratio", [0.5, 0]),
    ],
)
def test_a_bad_option_is_named(selector, option, value):
    with pytest.raises(ValueError, match=option):
        selector(**{option: value}).fit(DATA.X, DATA.y)
