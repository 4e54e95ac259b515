"""The probabilities and sets of an analysis: worked out once, stoppable, and kept in its files."""

import io
import json
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import openpyxl
import pandas as pd
import pytest

from solar_engine import Analysis, InputError, cli
from solar_engine.analysis.explaining.table import TermTable
from solar_engine.analysis.knowing import knowledge
from solar_engine.analysis.knowing.knowledge import knowledge_of, sampled, work_out
from solar_engine.analysis.publishing import completed
from solar_engine.analysis.questions.inference import InferenceOptions, infer
from solar_engine.analysis.saved import open_saved, saved_bytes
from solar_engine.analysis.saved.archive import pack, unpack
from solar_engine.analysis.validating import stability
from solar_engine.reporting.blocks import APPENDIX, Text
from solar_engine.reporting.display_table import DisplayTable
from solar_engine.reporting.documents import document_bytes
from solar_engine.reporting.documents.outline import outline
from solar_engine.reporting.findings import lead_sentences
from solar_engine.runtime.progress import listening
from tests.outcomes import near_twins, worked


def tables_of(record):
    return {x.name: x.table for x in outline(record) if isinstance(x, DisplayTable)}


def answer_of(record):
    return next(x.text for x in outline(record) if isinstance(x, Text) and x.role == "answer")


def test_reading_starts_nothing_and_stopped_work_can_be_taken_up():
    results = worked(near_twins(), target="y").results
    table = TermTable(results)
    assert np.isnan(table.values("probability", results.lead)).all() and not lead_sentences(table)

    def stop(fraction):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt), listening(stop):
        work_out(results)
    assert not knowledge_of(results).is_ready
    with ThreadPoolExecutor(2) as pool:
        first, second = pool.map(work_out, [results, replace(results, notes=[])])
    assert first is second and first.is_ready
    afresh = sampled(worked(near_twins(), target="y").results)
    assert first.credible.probabilities.tolist() == afresh.probabilities.tolist()


def test_tidy_has_the_same_probabilities_whichever_methods_ran():
    own, other = (
        Analysis(target="y", methods=[name]).run(near_twins()).tidy().set_index("term")
        for name in ("solar-cv", "forward")
    )
    pd.testing.assert_series_equal(own["probability"], other["probability"])
    assert own["credible_set"].dropna().to_dict() == {"a": 1, "left": 2, "right": 2}
    assert own.loc["a", "probability"] > 0.99 > own.loc[["left", "right"], "probability"].max()


def test_a_refusal_is_said_and_breaks_no_report():
    record = worked(near_twins(11, 3), target="y", keep=["x0", "x1", "x2"])
    text = document_bytes("latex", record, "").decode()
    assert "There are no probabilities. Probabilities need at least 10 rows" in text
    assert "spike-and-slab" not in text
    assert record.results.tidy()["probability"].isna().all()


@pytest.fixture(scope="module")
def wide():
    return completed(worked(near_twins(), target="y"))


def test_a_report_has_the_sets_and_how_often_they_are_selected_on_other_rows(wide):
    blocks, tables = list(outline(wide)), tables_of(wide)
    names = [getattr(x, "name", x) for x in blocks]
    assert names.index("Credible sets") < names.index(APPENDIX) < names.index("Probabilities")
    runs = [{wide.results.design.names[j] for j in x} for x in wide.known.reselections["solar-cv"]]
    again = tables["Probabilities"].set_index("Variable")["Selected on other rows"]
    assert len(runs) == 30 and 0 < again["left"] == np.mean(["left" in x for x in runs]) < 1
    assert tables["Credible sets"]["Selected on other rows"].tolist() == [1, 1]
    cited = [x.text[:6] for x in blocks if isinstance(x, Text) and x.role == "reference"]
    assert {"George", "Sellke", "Wang, "} <= set(cited)
    book = openpyxl.load_workbook(io.BytesIO(document_bytes("workbook", wide, "")))
    assert book["Credible sets"]["C3"].value == tables["Credible sets"]["Probability"][1]


def test_the_stability_view_and_the_report_share_their_reruns(wide):
    runs = wide.known.reselections["solar-cv"]
    over_rows = stability.assess_stability(wide.analysis, wide.results.lead).over_rows
    assert wide.known.reselections["solar-cv"] is runs
    assert over_rows.counts.sum() == sum(map(len, runs))


def test_a_saved_file_opens_with_it_all_and_works_nothing_out(wide, monkeypatch):
    before = tables_of(wide)
    contents = [saved_bytes(replace(wide, names={"a": "Age"}), with_data=x) for x in (True, False)]
    for module, name in ((knowledge, "credible_of"), (knowledge, "infer"), (stability, "_rerun")):
        monkeypatch.setattr(module, name, None)
    whole, bare = map(open_saved, contents)
    after = tables_of(whole.record)
    assert answer_of(whole.record) == answer_of(wide).replace(": a;", ": Age;") != answer_of(wide)
    for name in ("Credible sets", "Probabilities"):
        pd.testing.assert_frame_equal(before[name].replace("a", "Age"), after[name])
    assert bare.known.credible.probabilities.tolist() == wide.known.credible.probabilities.tolist()
    assert [len(x.members) for x in bare.known.credible.sets] == [1, 2]
    assert bare.known.vouched == wide.known.vouched


def test_a_set_with_a_term_that_the_file_lacks_is_refused(wide):
    document, members = unpack(saved_bytes(wide, with_data=False))
    document["knowledge"]["credible"]["sets"][0]["members"] = [10_000]
    with pytest.raises(InputError, match="damaged"):
        open_saved(pack(document, members))


def test_a_report_leads_with_what_its_own_tests_confirm():
    record = worked(near_twins(200, 5), target="y")
    assert answer_of(record).startswith("Two things matter")
    options = InferenceOptions(model="solar-cv", level=1e-300)
    strict = {"inference": infer(record.analysis, record.results.design, options)}
    assert answer_of(replace(record, answers=strict)) == "The tests single out no variable."
    assert answer_of(record).startswith("Two things matter")


def test_the_terminal_has_them_and_reruns_a_larger_table_only_when_asked(tmp_path, capsys):
    near_twins(60, 400).to_csv(path := tmp_path / "t.csv", index=False)

    def printed(*flags):
        assert not cli.main(["select", str(path), "--target", "y", "--method", "solar-cv", *flags])
        return capsys.readouterr().out

    text, found = printed(), json.loads(printed("--json", "--stability"))
    assert text.startswith("Two things matter: a; ") and "Set 2 as a whole has" in text
    assert "on other rows" not in text and printed("--no-probabilities").startswith("Solar CV")
    assert [sorted(x["variables"]) for x in found["sets"]] == [["a"], ["left", "right"]]
    assert found["sets"][1]["selected_on_other_rows"] > found["selected_on_other_rows"]["left"]
    assert len(found["probabilities"]) == 403 and found["chains_agree"]
