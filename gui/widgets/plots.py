"""Draws series on a pyqtgraph plot. That library is slow to import, so this module is imported late."""

import html
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import pyqtgraph
from PySide6.QtCore import Qt

from routescope.gui.application import font
from routescope.gui.theme import Theme
from routescope.gui.widgets.series import Series

_SYMBOLS = ("o", "s", "t1", "d", "t", "p", "star", "t2", "h", "t3", "+")
_PIXELS_PER_TICK = {"left": 30, "bottom": 46}


def plain_number(value: float) -> str:
    return f"{value + 0.0:,.10g}"


@dataclass(frozen=True)
class Scale:
    title: str
    # "log from zero" is nearly linear below 1, so that 0, 3 and 600 can all be told apart.
    kind: Literal["linear", "log", "log from zero"] = "linear"
    text: Callable[[float], str] = plain_number
    marks: Sequence[float] = ()  # where the ticks are, if not at round numbers

    def position(self, value: float) -> float:
        """NaN where the scale has no place for the value."""
        if self.kind == "linear":
            return value if math.isfinite(value) else math.nan
        shifted = value + (self.kind == "log from zero")
        return math.log10(shifted) if 0 < shifted < math.inf else math.nan

    def value(self, position: float) -> float:
        return position if self.kind == "linear" else 10**position - (self.kind == "log from zero")


class _Axis(pyqtgraph.AxisItem):
    """Round numbers with their units, where pyqtgraph's logarithmic axis prints 2·10⁻³."""

    measure = Scale("")

    def tickValues(self, low: float, high: float, pixels: float) -> list[tuple[float, list[float]]]:
        scale, (low, high) = self.measure, sorted((low, high))
        gap = _PIXELS_PER_TICK[self.orientation] * (high - low) / max(pixels, 1)
        positions: list[float] = []
        for position in map(scale.position, scale.marks or self._round_values(low, high, gap)):
            if low <= position <= high and (not positions or position - positions[-1] >= gap / 2):
                positions.append(position)
        return [(gap, positions)]

    def tickStrings(self, positions: list[float], *_: float) -> list[str]:
        values = (self.measure.value(position) for position in positions)
        return [self.measure.text(float(f"{value:.10g}")) for value in values]

    def _round_values(self, low: float, high: float, gap: float) -> list[float]:
        scale = self.measure
        if scale.kind != "linear" and high - low > 0.8:
            digits = (1, 2, 5) if gap < 0.3 else (1, 3) if gap < 0.48 else (1,)
            first = 0 if scale.kind == "log from zero" else math.floor(low)
            powers = range(first, math.ceil(high) + 1, math.ceil(gap))
            return [0, *(digit * 10.0**power for power in powers for digit in digits)]
        least, most = scale.value(low), scale.value(high)
        wanted = 1.3 * gap * (most - least) / (high - low)
        unit = 10.0 ** math.floor(math.log10(wanted))
        step = next(digit * unit for digit in (1, 2, 5, 10) if digit * unit >= wanted)
        return [step * index for index in range(math.ceil(least / step), math.floor(most / step) + 1)]


def new_plot() -> Any:
    plot = pyqtgraph.PlotItem(axisItems={side: _Axis(side) for side in _PIXELS_PER_TICK}, enableMenu=False)
    plot.setMouseEnabled(False, False)
    plot.hideButtons()
    plot.setContentsMargins(6, 8, 14, 4)
    plot.showGrid(x=False, y=True, alpha=1.0)
    for side in _PIXELS_PER_TICK:
        axis = plot.getAxis(side)
        axis.enableAutoSIPrefix(False)
        axis.setStyle(tickFont=font(11), tickLength=0, tickAlpha=255, hideOverlappingLabels=False)
        axis.setZValue(-1000)  # the grid lies under the lines
        axis.label.setFont(font(12))
    return plot


def draw_plot(plot: Any, x: Scale, y: Scale, series: Sequence[Series], colours: Theme) -> None:
    plot.clear()
    for side, scale in (("bottom", x), ("left", y)):
        axis = plot.getAxis(side)
        axis.measure = scale
        axis.setPen(colours.border)
        axis.setTickPen(colours.hover)
        axis.setTextPen(colours.muted)
        axis.setLabel(html.escape(scale.title), color=colours.muted)
    placed = [(each, _placed(each, x, y)) for each in series]
    for each, points in placed:
        if points:
            plot.addItem(curve(each, points, colours))
    if everything := [point for _, points in placed for point in points]:
        across, up, _ = zip(*everything, strict=True)
        plot.setRange(xRange=_span(across, x), yRange=_span(up, y), padding=0.05)


def curve(series: Series, points: Sequence[tuple[float, float, bool]], colours: Theme) -> Any:
    """Each point is its two positions, and whether it is hollow."""
    colour = colours.of_series(series.shade)
    style = Qt.PenStyle.DashLine if series.dashed else Qt.PenStyle.SolidLine
    x, y, hollow = (list(values) for values in zip(*points, strict=True)) if points else ([], [], [])
    has_dots = series.dots or len(x) == 1
    if series.steps and len(x) > 1:
        x, y = [each for each in x for _ in "ab"][1:], [each for each in y for _ in "ab"][:-1]
        hollow = [False] * len(x)
    fills = [pyqtgraph.mkBrush(colours.panel if each else colour) for each in hollow] if any(hollow) else None
    dots = {
        "symbol": _SYMBOLS[series.shade % len(_SYMBOLS)],
        "symbolSize": 7,
        "symbolBrush": fills or colour,
        "symbolPen": pyqtgraph.mkPen(colour, width=1.2),
        "useCache": False,  # cached symbols are pixels, even in SVG and PDF
    }
    pen = pyqtgraph.mkPen(colour, width=2, style=style)
    return pyqtgraph.PlotDataItem(x, y, pen=pen, antialias=True, **(dots if has_dots else {}))


def fill_legend(legend: Any, series: Sequence[Series], colours: Theme) -> None:
    legend.clear()
    legend.setLabelTextColor(colours.text)
    for each in series:
        if each.name:
            legend.addItem(curve(each, (), colours), html.escape(each.name))
    for _, text in legend.items:
        text.item.setFont(font(12))
        text.setText(f"{text.text}&nbsp;&nbsp;&nbsp;", justify="left")
    legend.updateSize()


def new_legend(**options: Any) -> Any:
    return pyqtgraph.LegendItem(labelTextSize="12px", sampleType=_Sample, **options)


class _Sample(pyqtgraph.ItemSample):
    """A level stroke, where pyqtgraph draws a slanting one."""

    def paint(self, painter: Any, *_: object) -> None:
        options = self.item.opts
        painter.setRenderHint(painter.RenderHint.Antialiasing)
        painter.translate(10, self.height() / 2)
        painter.setPen(options["pen"])
        painter.drawLine(-9, 0, 9, 0)
        if options["symbol"]:
            brush = pyqtgraph.mkBrush(options["symbolBrush"])
            pyqtgraph.graphicsItems.ScatterPlotItem.drawSymbol(
                painter, options["symbol"], options["symbolSize"], options["symbolPen"], brush
            )

    def mouseClickEvent(self, event: Any) -> None:
        event.ignore()


def _placed(series: Series, x: Scale, y: Scale) -> list[tuple[float, float, bool]]:
    hollow = series.hollow or [False] * len(series.x)
    points = zip(map(x.position, series.x), map(y.position, series.y), hollow, strict=True)
    return [point for point in points if not math.isnan(point[0] + point[1])]


def _span(positions: Sequence[float], scale: Scale) -> tuple[float, float]:
    """Never so narrow that only rounding errors fill it."""
    low, high = min(positions), max(positions)
    if scale.kind == "log from zero":
        return 0.0, max(high, scale.position(1))
    if high - low > 1e-6 * max(abs(low), abs(high)):
        return low, high
    margin = 0.2 if scale.kind == "log" else 0.05 * abs(low) or 1.0
    return low - margin, high + margin
