"""Maps without a background, so that no position leaves the machine."""

from collections.abc import Callable

import numpy as np
import plotly.graph_objects as go

from solar_engine.analysis.exploring.decomposition import Decomposition
from solar_engine.analysis.exploring.places import Places
from solar_engine.reporting.exploring.units import effect_words, level_words, response_name
from solar_engine.reporting.figures import style
from solar_engine.wording import counted

_DIVERGING = ["#1F5FBF", "#6FA8DC", "#C4C4C4", "#F0A04B", "#C2410C"]  # seen on white and on black


def map_figures(decomposition: Decomposition, places: Places) -> list[go.Figure]:
    """Draw maps of the response, of the effect of place if the model has one, and of residuals."""
    spots = places.spots

    def around_zero(title: str, name: str, least: float = 0.0) -> go.Figure:
        effects = spots[name].to_numpy()
        reach = max(np.quantile(np.abs(effects), 0.95), least)
        return _map(places, title, effects, (-reach, reach), _DIVERGING, effect)

    def effect(value: float) -> str:
        return effect_words(decomposition, value)

    levels = spots["response"].to_numpy() - decomposition.baseline
    low, high = np.quantile(levels, [0.02, 0.98])
    is_numeric = decomposition.design.family.is_least_squares
    title = style.text(("" if is_numeric else "Predicted ") + response_name(decomposition), 44)
    noise = decomposition.residuals.std() if is_numeric else 1.0
    return [
        _map(
            places, title, levels, (low, high), "Viridis", lambda x: level_words(decomposition, x)
        ),
        *([around_zero("Effect of place", "place")] if places.columns else []),
        # Means that are tiny beside a row's own error must not look like a pattern.
        around_zero("Residuals: actual against predicted", "residual", noise),
    ]


def _map(
    places: Places,
    title: str,
    values: np.ndarray,
    ends: tuple[float, float],
    colours: str | list[str],
    words: Callable[[float], str],
) -> go.Figure:
    spots, ticks = places.spots, np.linspace(*ends, 3)
    figure = style.canvas(title, "", "", 560).update_layout(margin={"t": 36})
    labels = (f"{style.text(label)}: " if label else "" for label in spots["label"])
    figure.add_scatter(
        x=spots["longitude"],
        y=spots["latitude"],
        mode="markers",
        marker={
            "size": float(np.clip(180 / np.sqrt(len(spots)), 6, 12)),
            "color": values,
            "colorscale": colours,
            "cmin": ends[0],
            "cmax": ends[1],
            "colorbar": {
                "orientation": "h",
                "y": -0.07,
                "yanchor": "top",
                "len": 0.8,
                "thickness": 10,
                "tickvals": ticks,
                "ticktext": [words(x) for x in ticks],
            },
        },
        text=[
            f"{label}{words(value)} ({counted(rows, 'row')})"
            for label, value, rows in zip(labels, values, spots["rows"], strict=True)
        ],
        hovertemplate="%{text}<extra></extra>",
    )
    # A degree of longitude is shorter than one of latitude, by the cosine of the latitude.
    stretch = 1 / max(np.cos(np.radians(spots["latitude"].median())), 0.01)
    axis = {"ticksuffix": "°", "zeroline": False, "showgrid": True, "nticks": 6}
    return figure.update_xaxes(**axis).update_yaxes(**axis, scaleanchor="x", scaleratio=stretch)
