import gc
import threading
import weakref
from dataclasses import replace

import pytest

from solar_engine.analysis.running import runner
from solar_engine.analysis.validating.cross_validation import CrossValidation
from solar_engine.simulation.samples import SAMPLES
from solar_engine.ui.server.browsers import is_local
from solar_engine.ui.server.keeping import Keeper
from solar_engine.ui.server.visitors import WORK_STOPS, Visitors
from solar_engine.ui.state.loaded import Source
from solar_engine.ui.state.opening import open_source
from solar_engine.ui.state.restoring import current_record
from solar_engine.ui.state.workspace import Workspace
from tests.files import as_csv, houses


def own_space():
    space = Workspace.new()
    open_source(space, Source("mine.csv", "mine.csv", as_csv(houses())))
    space.edit(target="price", methods=["solar-cv", "lasso"])
    return space


def finished(space):
    space.run()
    space.runs.job.main.wait(120)
    assert space.runs.job.main.result
    return space


class Server:
    def __init__(self):
        self.connected, self.now = set(), 0.0
        self.visitors = Visitors(self.connected.__contains__, lambda: self.now)

    def visit(self, session, browser):
        self.connected.add(session)
        self.now += 1
        return self.visitors.space_of(session, browser, own_space)

    def leave(self, session, seconds):
        self.connected.discard(session)
        self.visitors.sweep()
        self.now += seconds
        return self.visitors.sweep()


@pytest.fixture
def slow_lasso(monkeypatch):
    """The lasso waits, after the first event is set, until the second is."""
    reached, release, run = threading.Event(), threading.Event(), runner._run_method

    def held(chosen, name, *more):
        if name == "lasso":
            reached.set()
            release.wait(120)
        return run(chosen, name, *more)

    monkeypatch.setattr(runner, "_run_method", held)
    yield reached, release
    release.set()


def test_the_recommended_method_comes_first_and_the_rest_are_pending(slow_lasso):
    space = own_space()
    space.edit(methods=["lasso", "solar-cv"])
    space.run()
    slow_lasso[0].wait(120)
    assert (list(space.runs.job.results.methods), space.runs.job.pending) == (
        ["solar-cv"],
        ["lasso"],
    )
    slow_lasso[1].set()
    assert (list(finished(space).runs.job.methods), space.runs.job.pending) == (
        ["lasso", "solar-cv"],
        [],
    )


def test_two_tabs_go_their_own_ways_and_each_reloads_to_its_own():
    server = Server()
    first = finished(server.visit("first", "browser"))
    second = server.visit("second", "browser")
    assert second.runs.job.main.result is first.runs.job.main.result
    second.edit(exclude=["age"])
    assert first.has_results and not second.has_results
    server.connected.remove("first")
    assert server.visit("reloaded", "browser") is first
    assert server.visitors.sweep() == ["first"]


@pytest.mark.parametrize(("one", "other"), [("browser", "another"), (None, None)])
def test_another_browser_gets_nothing(one, other):
    server = Server()
    finished(server.visit("first", one))
    server.leave("first", 1)
    assert server.visit("second", other).runs.job is None


def test_a_departed_visitors_run_stops_and_resumes_when_they_return(slow_lasso):
    server = Server()
    space = server.visit("first", "browser")
    space.run()
    server.leave("first", WORK_STOPS / 2)
    assert space.runs.job.main.is_working
    server.leave("first", WORK_STOPS / 2)
    assert not space.runs.job.main.is_working
    server.visit("second", "browser").runs.resume()
    slow_lasso[1].set()
    space.runs.job.main.wait(120)
    assert list(space.runs.job.main.result.methods) == ["solar-cv", "lasso"]


def test_data_is_freed_within_the_hour_but_never_under_an_open_tab():
    server = Server()
    gone, staying = (weakref.ref(server.visit(name, name).loaded.table.frame) for name in "ab")
    assert server.leave("a", 3600) == ["a"]
    gc.collect()
    assert gone() is None and staying() is not None


def test_a_samples_results_are_shared_but_no_choice_or_upload_is():
    spaces = one, other, uploaded = [Workspace.new() for _ in range(3)]
    for space in spaces:
        open_source(space, Source.of(SAMPLES[1]))
    open_source(uploaded, replace(one.loaded.source, sample=None))
    uploaded.edit(**SAMPLES[1].settings)
    for space in spaces:
        space.edit(methods=["solar"])
        space.run()
    results = [finished(space).runs.job.main.result for space in spaces]
    assert results[0] is results[1] is not results[2]
    one.adopt(results[0].design.names[:1])
    assert [len(space.runs.job.models) for space in (one, other)] == [2, 1]


@pytest.mark.parametrize("tested", [[], ["lasso"]])
def test_keeping_runs_nothing_and_the_intervals_are_learnt_after_opening(
    tested, tmp_path, monkeypatch
):
    space, reopened = finished(own_space()), Workspace.new()
    current_record(space).unseen.work_out(tested)
    with monkeypatch.context() as patch:
        patch.delattr(CrossValidation, "_validated")
        Keeper(tmp_path).keep(space)
    Keeper(tmp_path).open(reopened)
    records = [current_record(x) for x in (space, reopened)]
    before, after = (record.store.models(record.models)["lasso"] for record in records)
    X = records[0].results.design.X
    assert after.calibration
    assert after.bounds(X, len(X))[0] == pytest.approx(before.bounds(X, len(X))[0])


@pytest.mark.parametrize("family", ["binomial", "poisson", "cox"])
def test_a_kept_analysis_of_another_outcome_opens_with_its_intervals(family, tmp_path):
    space, reopened, frame = own_space(), Workspace.new(), houses()
    outcome = frame.price > 0 if family == "binomial" else frame.price.rank() // 8 + 1
    open_source(space, Source("mine.csv", "mine.csv", as_csv(frame.assign(price=1 * outcome))))
    space.edit(target="price", family=family, methods=["solar-cv"])
    Keeper(tmp_path).keep(finished(space))
    Keeper(tmp_path).open(reopened)
    assert not reopened.mishap
    records = [current_record(x) for x in (space, reopened)]
    before, after = (record.store.models(record.models)["solar-cv"] for record in records)
    assert after.confidence.root == pytest.approx(before.confidence.root)


def test_neither_a_plain_sample_nor_an_erased_analysis_is_written(tmp_path):
    keeper, space = Keeper(tmp_path), finished(own_space())
    keeper.keep(space)
    keeper.keep(finished(Workspace.new()))
    assert keeper.title == "mine.csv"
    keeper.erase(space)
    space.adopt(["a"])
    for tab in (space, space.copy()):
        keeper.keep(tab)
    assert keeper.title is None


def test_a_folder_that_cannot_be_written_is_reported(tmp_path):
    (tmp_path / "file").touch()
    keeper = Keeper(tmp_path / "file")
    keeper.keep(finished(own_space()))
    assert keeper.failure


def test_a_proxy_is_noticed():
    direct = {"host": "localhost:8501", "origin": "http://localhost:8501"}
    assert is_local(direct)
    for sign in ({"origin": "https://a.test"}, {"host": "a.test"}, {"x-forwarded-for": "::1"}):
        assert not is_local(direct | sign)


def test_a_new_visitor_does_not_halt_the_others_to_collect_garbage(monkeypatch):
    collections = []
    monkeypatch.setattr(gc, "collect", lambda: collections.append(1))
    space = Workspace.new()
    open_source(space, Source("Mine", "mine.csv", space.loaded.source.content))
    assert not collections
    open_source(space, Source.of(SAMPLES[0]))
    assert len(collections) == 1
