import threading

from solar_engine.analysis.validating.cross_validation import CrossValidation
from solar_engine.ui.navigation import (
    COMPARE_PAGE,
    DATA_PAGE,
    PREDICT_PAGE,
)
from tests.files import as_csv, houses


def test_results_survive_a_page_switch_and_hide_while_stale(compared):
    compared.go(DATA_PAGE)
    compared.go(COMPARE_PAGE)
    assert "size and age" in compared.text
    for kind, label, changed, original in [
        ("number_input", "Seed", 1, 0),
        ("selectbox", "Penalty", "One standard error", "Smallest error"),
    ]:
        compared.widget(kind, label).set_value(changed).run()
        assert "have changed" in compared.text
        assert not compared.app.dataframe
        compared.widget(kind, label).set_value(original).run()
        assert "size and age" in compared.text


def test_a_file_that_differs_in_one_cell_has_no_results_yet(compared):
    frame = houses()
    frame.loc[40, "a"] = 9
    compared.upload(as_csv(frame), "price")
    compared.go(COMPARE_PAGE)
    assert "Press **Run** to see" in compared.text


def test_results_do_not_wait_for_the_out_of_sample_figure(visitor, monkeypatch):
    release = threading.Event()
    monkeypatch.setattr(CrossValidation, "work_out", lambda *_: release.wait(60))
    visitor.upload(as_csv(houses()), "price")
    visitor.compare()
    scoreboard = visitor.table_with("Time")
    release.set()
    assert scoreboard["R²"].notna().all()
    assert scoreboard["R² on unseen rows"].isna().all()


def test_a_slow_run_can_be_stopped(visitor):
    visitor.go(COMPARE_PAGE)
    visitor.widget("checkbox", "Bolasso").check().run()
    visitor.widget("button", "Run").click().run()
    visitor.widget("button", "Stop").click().run()
    visitor.space.runs.job.main.wait(120)
    assert visitor.space.runs.job.main.result is None
    assert "Stopped" in visitor.text


def test_changing_the_file_in_mid_run_ends_the_run_and_shows_none_of_it(visitor):
    visitor.go(COMPARE_PAGE)
    visitor.widget("checkbox", "Bolasso").check().run()
    visitor.widget("button", "Run").click().run()
    run = visitor.space.runs.job.main
    visitor.upload(as_csv(houses()), "price")
    run.wait(120)
    visitor.go(COMPARE_PAGE)
    assert run.result is None
    assert "Press **Run** to see" in visitor.text
    assert not visitor.app.dataframe


def test_running_the_same_settings_again_keeps_the_users_own_choices(compared):
    compared.space.adopt(["a"])
    compared.go(DATA_PAGE)
    compared.widget("button", "See the results").click().run()
    compared.compare()
    assert "Rival model (your choice)" in compared.table_with("Selected by")


def test_a_page_that_is_opened_in_mid_run_waits_for_it(visitor, monkeypatch):
    release = threading.Event()
    monkeypatch.setattr("solar_engine.analysis.running.runner.warm_up", lambda *_: release.wait(60))
    visitor.upload(as_csv(houses()), "price")
    visitor.space.run()
    visitor.go(PREDICT_PAGE)
    assert visitor.widget("button", "Stop") and "Press Run" not in visitor.text
    release.set()
    visitor.space.runs.job.main.wait(120)
    assert visitor.app.run().selectbox[0].label == "Model"
