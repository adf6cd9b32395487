"""The right side of the lab: the charts, and the figures behind them."""

from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QSplitter, QStackedLayout, QWidget

from routescope.core.lab.report import (
    SHORT_TITLES,
    caption,
    growth_text,
    heading,
    meanings,
    measure_headers,
    measure_text,
)
from routescope.core.lab.results import Measure, Point, Results
from routescope.gui import theme
from routescope.gui.application import themes
from routescope.gui.lab.charts import HOLLOW_NOTE, LabCharts, View, has_hollow_marks
from routescope.gui.widgets.basics import ElidedLabel, boxed, column, label, plain_tip, row
from routescope.gui.widgets.choices import Segments
from routescope.gui.widgets.result_table import Cell, ResultTable, Row

_MEASURE_TIPS = {
    "quality": "The cost of each method's answer. Less is better.",
    "above_best_percent": "How much more it costs than the best answer of any method to the same problem.",
    "steps": "The work that was done, which unlike time is the same on every computer.",
}
_TABLES = {"methods": "By method", "points": "By size"}
_INVITATION = (
    "Every chosen method solves the same generated problems, from small to large.\n"
    "Press Run to see their time and quality against the size."
)


class ResultsPanel(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.results: Results | None = None
        self.view = View()
        self.caption, self._heading, self._footnote = (
            ElidedLabel("small"),
            ElidedLabel("title"),
            ElidedLabel("small"),
        )
        self.charts, self.table = LabCharts(), ResultTable("The lab's figures")
        self.charts.setMinimumHeight(240)
        self.table.row_selected.connect(self._explain)
        self.measures, self.tables = (
            Segments("The second chart", {each: SHORT_TITLES[each] for each in _MEASURE_TIPS}),
            Segments("The table", _TABLES),
        )
        self.measures.set_tips(_MEASURE_TIPS)
        self._chosen_measure = ""
        self.measures.chosen.connect(lambda measure: setattr(self, "_chosen_measure", measure))
        self.tables.set_value("methods")
        self.log_x, self.log_y = QCheckBox("Log size"), QCheckBox("Log values")
        for box in (self.log_x, self.log_y):
            box.setChecked(True)
            box.setToolTip(
                plain_tip("With both axes logarithmic, time that grows as a power is a straight line.")
            )
            box.clicked.connect(self._draw)
        for changed in (self.measures.chosen, self.tables.chosen, themes().changed):
            changed.connect(self._draw)

        top = row(column(self._heading, self.caption, spacing=2), self.measures, spacing=12)
        top.setStretch(0, 1)
        under = row(self.tables, self._footnote, self.log_x, self.log_y, spacing=14, margins=(16, 8, 16, 0))
        under.setStretch(1, 1)
        splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False, handleWidth=1)
        splitter.addWidget(boxed(column(top, self.charts, margins=(16, 14, 16, 4))))
        splitter.addWidget(boxed(column(under, column(self.table, margins=(10, 0, 0, 0)), spacing=4)))
        splitter.setSizes([4600, 2300])
        invitation = [label("How do the methods scale?", "title"), label(_INVITATION, "muted")]
        for each in invitation:
            each.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._stack = QStackedLayout(self)
        self._stack.addWidget(boxed(column(None, *invitation, None)))
        self._stack.addWidget(splitter)

    def show_results(self, results: Results | None) -> None:
        self.results = results
        self._draw()

    def _draw(self) -> None:
        results = self.results
        self._stack.setCurrentIndex(results is not None)
        if results is None:
            return
        self.measures.buttons["steps"].setVisible("steps" in results.labels)
        measure = next(
            (each for each in results.labels if each == self._chosen_measure), View.of(results).measure
        )
        self.measures.set_value(measure)
        self.view = replace(
            self.view, measure=measure, log_x=self.log_x.isChecked(), log_y=self.log_y.isChecked()
        )
        self._heading.setText(heading(results))
        self.caption.setText(caption(results))
        self.caption.setToolTip(plain_tip(caption(results)))
        self.charts.draw(results, self.view, theme.current())
        self.table.show_rows(*(_by_method if self.tables.value == "methods" else _by_size)(results))
        self._explain(-1)

    def _explain(self, row: int) -> None:
        if (results := self.results) is None:
            return
        remark = self.table.rows[row][-1] if row >= 0 else ""
        usual = HOLLOW_NOTE if has_hollow_marks(results) else meanings(results)
        self._footnote.setText(text := (isinstance(remark, Cell) and remark.tip) or usual)
        self._footnote.setToolTip(plain_tip(text))


def _cells(results: Results, point: Point) -> list[Cell]:
    shade = list(results.experiment.methods).index(point.method)
    figures = [(measure_text(point, measure), getattr(point, measure)) for measure in results.labels]
    return [
        Cell(results.title_of(point.method), swatch=theme.current().of_series(shade)),
        Cell(f"{point.size:,}", point.size),
        *(Cell(text, float("inf") if value is None else value) for text, value in figures),
    ]


def _remark(point: Point, where: str = "") -> Cell:
    """The reason is long, and is left to the tip and the footnote."""
    return Cell(point.remark.partition(".")[0] + where, role="warning", tip=point.remark)


def _by_size(results: Results) -> tuple[list[str], list[Row]]:
    rows: list[Row] = [[*_cells(results, each), _remark(each)] for each in results.points]
    return ["Method", results.size_label, *measure_headers(results), ""], rows


def _by_method(results: Results) -> tuple[list[str], list[Row]]:
    """Each at the largest size that it answered, with the first thing that went wrong."""
    counts_steps = "steps" in results.labels
    rows: list[Row] = []
    for method in results.setup.methods:
        if points := results.points_of(method):
            largest = next((each for each in reversed(points) if each.quality is not None), points[0])
            odd = next((each for each in points if each.remark), None)
            cells = _cells(results, largest)
            if counts_steps:  # they take the place of the quality, which stands in the table by size
                del cells[3]
            cells.insert(3, _growth(results, method, "time_s"))
            cells += [_growth(results, method, "steps")] * counts_steps
            rows.append([*cells, _remark(odd, f" at {odd.size:,}") if odd else _doubt(results.doubt(method))])
    time, *others = measure_headers(results)
    return [
        "Method",
        results.size_label,
        time,
        "Grows as",
        *others[counts_steps:],
        *["Grow as"] * counts_steps,
        "",
    ], rows


def _growth(results: Results, method: str, measure: Measure) -> Cell:
    growth, text = results.growth(method, measure), growth_text(results, method, measure)
    return Cell(text or "–", float("inf") if growth is None else growth, tip=results.doubt(method, measure))


def _doubt(reason: str) -> Cell:
    return Cell("No exponent" * bool(reason), role="muted", tip=reason and f"No exponent is given. {reason}")
