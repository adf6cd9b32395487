"""A line chart in the theme's colours."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QStackedLayout, QWidget

from routescope.gui import theme
from routescope.gui.application import themes
from routescope.gui.widgets.basics import column, label
from routescope.gui.widgets.series import Series


class Chart(QWidget):
    def __init__(self, x_title: str, y_title: str, empty_text: str = "") -> None:
        super().__init__()
        self.setAccessibleName(f"{y_title} against {x_title}")
        self.x_title, self.y_title = x_title, y_title
        self.series: Sequence[Series] = ()
        self.logarithmic = False, False
        self.legend_offset = -10, 2  # from the left and the top; if negative, from the right or the bottom
        self._view: Any = None
        self._legend: Any = None
        self._stack = QStackedLayout()
        self.setLayout(column(self._stack, spacing=0))
        self._stack.addWidget(empty := label(empty_text, "muted"))
        empty.setAlignment(Qt.AlignmentFlag.AlignCenter)
        themes().changed.connect(self._draw)

    def show_series(self, series: Sequence[Series]) -> None:
        self.series = [each for each in series if len(each.x)]
        self._draw()

    def showEvent(self, event: QShowEvent) -> None:
        self._draw()

    def _draw(self) -> None:
        if not self.series:
            self._stack.setCurrentIndex(0)
        if not (self.series and self.isVisible()):
            return
        import pyqtgraph  # slow to import, and most people never open a chart

        from routescope.gui.widgets import plots

        if self._view is None:
            self._view = pyqtgraph.PlotWidget(plotItem=plots.new_plot())
            self._view.setAccessibleName(self.accessibleName())
            self._view.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # it takes no key
            self._legend = plots.new_legend(offset=self.legend_offset, verSpacing=-4)
            self._legend.setParentItem(self._view.getViewBox())
            self._stack.addWidget(self._view)
        self._stack.setCurrentIndex(1)
        colours = theme.current()
        x, y = (
            plots.Scale(title, "log" if is_log else "linear")
            for title, is_log in zip((self.x_title, self.y_title), self.logarithmic, strict=True)
        )
        self._view.setBackground(colours.panel)
        plots.draw_plot(self._view.getPlotItem(), x, y, self.series, colours)
        plots.fill_legend(self._legend, self.series, colours)
        self._legend.setBrush(f"{colours.panel}d0")
