"""Driving the app without a browser."""

import json
from contextlib import suppress

from streamlit.testing.v1 import AppTest

from solar_engine.errors import InputError
from solar_engine.simulation.samples import SAMPLES
from solar_engine.ui.navigation import COMPARE_PAGE, DATA_PAGE, EXPORT_PAGE
from solar_engine.ui.server.launching import MAIN_SCRIPT
from solar_engine.ui.state.loaded import Source
from solar_engine.ui.state.session import WORKSPACE
from solar_engine.ui.state.workspace import Workspace
from solar_engine.ui.variables.grid import act
from solar_engine.ui.variables.variables import Variables
from tests.ui.charts import read_chart, title_of


class Visitor:
    """A session of the app, driven through its widgets."""

    _components = None  # looking for them reads every installed package, so it is done once

    def __init__(self, *, is_new=False):
        """A new visitor gets the app's own first sample. The others start from a small one."""
        self.app = AppTest.from_file(str(MAIN_SCRIPT), default_timeout=120)
        if not is_new:
            self.app.session_state[WORKSPACE] = Workspace.new(Source.of(SAMPLES[1]))
        self.app._bidi_component_manager = Visitor._components
        self.app.run()
        Visitor._components = self.app._bidi_component_manager

    @property
    def space(self):
        return self.app.session_state[WORKSPACE]

    @property
    def text(self):
        assert not self.app.exception
        kinds = ("markdown", "caption", "info", "warning", "error")
        said = [item.value for kind in kinds for item in getattr(self.app, kind)]
        shown = " ".join([*said, *(box.label for box in self.app.checkbox)])
        return shown.replace("\\", "").replace("\u2060", "")

    @property
    def html(self):
        return " ".join(item.proto.body for item in self.app.get("html"))

    def leave(self):
        self.space.pause()
        for task in self.space.runs.job.tasks if self.space.runs.job else ():
            task.wait(120)

    def widget(self, kind, label):
        return next(item for item in getattr(self.app, kind) if item.label.startswith(label))

    def go(self, page):
        self.app.switch_page(str(page)).run()

    def upload(self, content, response=None, name="mine.csv"):
        self.go(DATA_PAGE)
        self.app.file_uploader[0].set_value((name, content, "text/csv")).run()
        if response:
            self.widget("selectbox", "Response").select(response).run()

    @property
    def grid(self):
        """The grid of variables as it is sent to the browser: each cell's text, by variable."""
        grid = next(x for x in self.app.get("bidi_component") if "nFound" in x.proto.json)
        return {
            row["name"]: row | {x["field"]: x["text"] for x in row["cells"] if x}
            for row in json.loads(grid.proto.json)["rows"]
        }

    def edit(self, names, field, value="", was_on=False):
        """Does what a click in the grid does, which only a real browser can make."""
        design = None
        with suppress(InputError):
            design = self.space.prepared().design
        variables = Variables.of(self.space.draft, self.space.studied().columns, design)
        act(self.space, variables, names, {"field": field, "value": value, "wasOn": was_on})
        self.app.run()
        assert not self.app.exception

    def pick(self, label, option):
        self.widget("selectbox", label).select(option).run()
        assert not self.app.exception

    def compare(self):
        self.go(COMPARE_PAGE)
        self.widget("button", "Run").click().run()
        job = self.space.runs.job
        job.main.wait(120)
        self.app.run()
        if job.sampling:
            job.sampling.wait(120)
            self.app.run()

    def ask(self, page, button, name):
        self.go(page)
        self.widget("button", button).click().run()
        self.space.runs.inquiries[name].task.wait(120)
        self.app.run()

    def export(self):
        """The page runs what it needs."""
        for _ in range(4):
            self.go(EXPORT_PAGE)
            for task in self.space.runs.tasks:
                task.wait(120)
        self.app.run()

    def view(self, name, key="view"):
        self.app.session_state[key] = name
        self.app.run()
        assert not self.app.exception

    def evidence(self, method):
        """Opens Compare's view of how this method chose."""
        self.view("How each method chose")
        for choice in (x for x in self.app.button_group if x.label == "Method"):
            choice.set_value(method)
            self.view("How each method chose")

    def t_tests(self):
        self.app.session_state["t-tests"] = True
        self.view("Coefficients")

    def each_view(self):
        """Opens in turn each of Compare's views that needs no further work."""
        self.t_tests()
        yield
        for method in ("Solar CV", "Bootstrap solar", "Lasso"):
            self.evidence(method)
            yield

    def chart(self, title):
        charts = map(read_chart, self.app.get("plotly_chart"))
        return next(chart for chart in charts if title_of(chart).startswith(title))

    def table_with(self, column):
        return next(table.value for table in self.app.dataframe if column in table.value)
