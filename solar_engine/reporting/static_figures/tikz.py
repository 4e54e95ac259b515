"""A figure as TikZ commands, so that a LaTeX report is one file. Nothing in it is clipped."""

from collections.abc import Callable
from typing import Any

import plotly.graph_objects as go
from matplotlib.backend_bases import GraphicsContextBase, RendererBase
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.transforms import Transform

from solar_engine.reporting.static_figures.layout import static_figure

_STEPS = {Path.MOVETO: "{}", Path.LINETO: "--{}", Path.CURVE4: "..controls{}and{}..{}"}
_ANCHORS = {"left": ("base west", 0.0), "center": ("base", 0.5), "right": ("base east", 1.0)}


def tikz_picture(figure: go.Figure, escaped: Callable[[str], str]) -> str:
    drawing, renderer = static_figure(figure), _Renderer(escaped)
    drawing.set_dpi(72)  # a pixel is then a point
    drawing.draw(renderer)
    return "\n".join(
        [r"\begin{tikzpicture}[x=1pt,y=1pt,inner sep=0]", *renderer.commands, r"\end{tikzpicture}"]
    )


class _Renderer(RendererBase):
    """A Matplotlib renderer that collects a TikZ command for each path and text."""

    def __init__(self, escaped: Callable[[str], str]) -> None:
        super().__init__()
        self.commands: list[str] = []
        self._escaped = escaped

    def flipy(self) -> bool:
        return False

    def draw_path(
        self, gc: GraphicsContextBase, path: Path, transform: Transform, rgbFace: Any = None
    ) -> None:
        paint = [_paint("fill", rgbFace)] if rgbFace is not None else []
        if gc.get_linewidth() and gc.get_rgb()[3]:
            paint += [_paint("draw", gc.get_rgb()), f"line width={gc.get_linewidth():.2f}pt"]
        steps = [
            _STEPS.get(code, "--cycle").format(
                *(f"({x:.1f},{y:.1f})" for x, y in points.reshape(-1, 2))
            )
            for points, code in path.iter_segments(transform, simplify=False)
        ]
        if paint and steps:
            self.commands.append(rf"\path[{','.join(paint)}]{''.join(steps)};")

    def draw_text(
        self,
        gc: GraphicsContextBase,
        x: float,
        y: float,
        s: str,
        prop: FontProperties,
        angle: float,
        ismath: Any = False,
        mtext: Any = None,
    ) -> None:
        anchor, share = _ANCHORS[mtext.get_horizontalalignment() if mtext else "left"]
        x += share * self.get_text_width_height_descent(s, prop, ismath)[0]
        size = 1.1 * prop.get_size_in_points()  # TeX's letters are narrower
        font = rf"\fontsize{{{size:.1f}}}{{{size:.1f}}}\sffamily"
        font += r"\bfseries" if prop.get_weight() == "bold" else ""
        options = f"anchor={anchor},{_paint('text', gc.get_rgb())},font={font}"
        self.commands.append(rf"\node[{options}]at({x:.1f},{y:.1f}){{{self._escaped(s)}}};")


def _paint(part: str, colour: Any) -> str:
    red, green, blue, opacity = (*colour, 1.0)[:4]
    mix = f"rgb,1:red,{red:.2f};green,{green:.2f};blue,{blue:.2f}"
    return f"{part}={{{mix}}},{part} opacity={opacity:.2f}"
