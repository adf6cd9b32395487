"""Time, and steps or quality, against size, side by side over one legend."""

from dataclasses import dataclass
from typing import Literal

import pyqtgraph
from PySide6.QtGui import QResizeEvent

from routescope.core.lab.results import Measure, Results
from routescope.gui.canvas.tiles.labels import text_width
from routescope.gui.theme import Theme
from routescope.gui.widgets import plots
from routescope.gui.widgets.series import Series

HOLLOW_NOTE = "A hollow mark: not every run finished."
_SAMPLE_WIDTH = 54  # pixels of a legend's entry, besides its name
_TIME_UNITS = ((1.0, "s"), (1e-3, "ms"), (1e-6, "µs"))


@dataclass(frozen=True)
class View:
    """What is drawn beside the time, and on which axes."""

    measure: Measure = "quality"
    log_x: bool = True
    log_y: bool = True

    @classmethod
    def of(cls, results: Results) -> "View":
        """The steps, where they are counted: they show the growth that fixed costs hide in the time."""
        return cls("steps" if "steps" in results.labels else "quality")


def series_of(results: Results, measure: Measure) -> list[Series]:
    """A method keeps its colour and mark, whichever others are run."""
    shades, series = list(results.experiment.methods), []
    for method in results.setup.methods:
        if points := [each for each in results.points_of(method) if getattr(each, measure) is not None]:
            x, y = [each.size for each in points], [getattr(each, measure) for each in points]
            hollow = [not each.is_whole for each in points]
            series.append(
                Series(results.title_of(method), x, y, shades.index(method), dots=True, hollow=hollow)
            )
    return series


def has_hollow_marks(results: Results) -> bool:
    return any(each.time_s is not None and not each.is_whole for each in results.points)


def _time_text(seconds: float) -> str:
    size, unit = next((each for each in _TIME_UNITS if abs(seconds) >= each[0]), _TIME_UNITS[-1])
    return f"{seconds / size:,.6g} {unit}" if seconds else "0"


def _scale(results: Results, measure: Measure, series: list[Series], is_log: bool) -> plots.Scale:
    least = min((min(each.y) for each in series), default=1.0)
    kind: Literal["linear", "log", "log from zero"] = "log" if is_log and least >= 0 else "linear"
    if kind == "log" and (least == 0 or measure == "above_best_percent"):
        kind = "log from zero"
    if measure == "time_s":
        return plots.Scale("Time", kind, _time_text)
    return plots.Scale(results.labels[measure], kind)


class LabCharts(pyqtgraph.GraphicsLayoutWidget):
    _named: list[Series] | None = None  # pyqtgraph resizes the widget while it makes it

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Charts of time and quality against size")
        self.plots = plots.new_plot(), plots.new_plot()
        self.legend = plots.new_legend(frame=False, verSpacing=-2)
        self.ci.setContentsMargins(0, 0, 0, 0)
        for column, plot in enumerate(self.plots):
            self.ci.addItem(plot, 0, column)
        self.ci.layout.setRowStretchFactor(0, 1)
        self.legend.setParentItem(self.ci)

    def draw(self, results: Results, view: View, colours: Theme) -> None:
        self.setBackground(colours.panel)
        sizes = results.setup.sizes
        x = plots.Scale(results.size_label, "log" if view.log_x else "linear", marks=sizes)
        measures: tuple[Measure, Measure] = ("time_s", view.measure)
        for plot, measure in zip(self.plots, measures, strict=True):
            series = series_of(results, measure)
            plots.draw_plot(plot, x, _scale(results, measure, series, view.log_y), series, colours)
            if len(sizes) > 1:  # so that the lines grow across a chart that stands still
                plot.setXRange(x.position(sizes[0]), x.position(sizes[-1]), padding=0.05)
        self._named, self._colours = series_of(results, "time_s"), colours
        self._place_legend()

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        self._place_legend()

    def _place_legend(self) -> None:
        if self._named is None:
            return
        widths = [text_width(each.name, 12, 400) + _SAMPLE_WIDTH for each in self._named]
        counts = (-(-len(widths) // rows) for rows in range(1, len(widths) + 1))
        fitting = (n for n in counts if sum(max(widths[first::n]) for first in range(n)) < self.width() - 20)
        self.legend.clear()
        self.legend.setColumnCount(next(fitting, 1))
        plots.fill_legend(self.legend, self._named, self._colours)
        size = self.legend.geometry().size()
        self.ci.setContentsMargins(0, 0, 0, size.height())
        self.legend.setPos((self.width() - size.width()) / 2, self.height() - size.height())
