import re
import runpy
import sys
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from solar_engine.analysis.questions.effect import EffectRequest, estimate_effect
from solar_engine.analysis.saved import open_saved, saved_bytes
from solar_engine.reporting.documents.report import report_html
from solar_engine.reporting.documents.script import script_text
from tests.outcomes import SETTINGS, outcomes, worked


@pytest.mark.parametrize("family", SETTINGS)
def test_a_split_effect_is_saved_reported_and_repeated(family, tmp_path, monkeypatch):
    record = worked(frame := outcomes(family), **SETTINGS[family])
    request = EffectRequest(of="a", by="site", after=("c",))
    found = estimate_effect(record.analysis, record.results.design, request)
    record = replace(record, answers={"effect": found}, names={"site": "Clinic", "c": "Later"})

    reopened = open_saved(saved_bytes(record, with_data=True)).record
    again = reopened.answers["effect"]
    assert (again.request, again.p_differ) == (request, found.p_differ)
    pd.testing.assert_frame_equal(again.by, found.by)

    report = report_html(reopened)
    assert "By Clinic: do they differ?" in report and "measured before it: Later." in report

    frame.to_csv(tmp_path / "t.csv", index=False)
    (tmp_path / "s.py").write_text(script_text(record, str(tmp_path / "t.csv")), encoding="utf-8")
    monkeypatch.setattr(sys, "argv", ["s.py"])
    repeated = runpy.run_path(str(tmp_path / "s.py"))["effect"]
    pd.testing.assert_frame_equal(repeated.by, found.by)


def test_the_methods_name_a_curve_once_and_by_its_new_name():
    a, b, noise = np.random.default_rng(0).normal(size=(3, 200))
    record = worked(pd.DataFrame({"a": a, "b": b, "y": a + b**2 + noise}), target="y")
    found = estimate_effect(record.analysis, record.results.design, EffectRequest(of="a"))
    page = report_html(replace(record, answers={"effect": found}, names={"b": "Dose"}))
    assert re.findall(r"In the tests, (\w+) entered", page) == ["Dose"]
