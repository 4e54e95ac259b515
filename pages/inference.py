"""P-values that allow for the selection, and the effect of one variable."""

from solar_engine.ui.messages import show_notes
from solar_engine.ui.state.session import workspace
from solar_engine.ui.views.effect import show_effect
from solar_engine.ui.views.inference import show_report
from solar_engine.ui.views.splitting import show_splitting
from solar_engine.ui.waiting.questions import design_or_stop
from solar_engine.ui.widgets import show_open_tab

space = workspace()
design = design_or_stop(space, "Can I report this?")


def show_all_variables() -> None:
    show_report(space, design)
    if design.family.is_least_squares:
        show_splitting(space, design)


views = {
    "All variables": show_all_variables,
    "The effect of one variable": lambda: show_effect(space, design),
}
show_open_tab(views, "inference-view")
show_notes(design.notes)
