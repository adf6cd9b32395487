"""The tab that finds the strong components by both algorithms, and lists them."""

import time
from typing import NamedTuple

import numpy as np
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QCheckBox, QWidget

from routescope.core import wording
from routescope.core.graph.components import COMPONENT_METHODS
from routescope.core.graph.conditions import Conditions
from routescope.core.monitor import Monitor
from routescope.core.places.snapping import at_node, describe
from routescope.gui import theme
from routescope.gui.canvas.shapes import Dots, points
from routescope.gui.modes.base import Host
from routescope.gui.widgets.basics import boxed, column, label, row, rule
from routescope.gui.widgets.result_table import Cell, ResultTable, Row

_MOST_LISTED, _MOST_NAMED = 200, 12
_EXPLANATION = (
    "In a strong component every vertex can reach every other. Tarjan finds them in one depth-first pass; "
    "Kosaraju takes two, the second against the arrows."
)


class Survey(NamedTuple):
    conditions: Conditions
    timings: list[Row]
    examples: list[str]  # a place in each of the largest components


def survey(conditions: Conditions, monitor: Monitor) -> Survey:
    arcs, timings = conditions.graph.component_arcs, list[Row]()
    is_open = conditions.open_edges[arcs.edges]
    for name, method in COMPONENT_METHODS.items():
        components, seconds = conditions.find_components(name), []
        for _ in range(3):
            monitor.check()
            began = time.perf_counter()
            method(arcs, is_open)
            seconds.append(time.perf_counter() - began)
        timings.append(
            (
                name.capitalize(),
                components.count,
                components.largest,
                Cell(wording.elapsed(min(seconds)), min(seconds)),
            )
        )
    labels, firsts = np.unique(conditions.components.labels, return_index=True)
    examples = [_example(conditions, node) for node in firsts[labels >= 0][:_MOST_LISTED].tolist()]
    return Survey(conditions, timings, examples)


def _example(conditions: Conditions, node: int) -> str:
    """Where a node's component is; or on a small graph, its members."""
    map, labels = conditions.map, conditions.components.labels
    if not len(map.name_ranks):
        return describe(map, at_node(conditions, node))
    members = sorted(np.flatnonzero(labels == labels[node]).tolist(), key=map.name_ranks.__getitem__)
    return ", ".join(
        [*(map.label(each) for each in members[:_MOST_NAMED]), *["…"] * (len(members) > _MOST_NAMED)]
    )


class Connectivity(QWidget):
    def __init__(self, host: Host) -> None:
        super().__init__()
        self._host = host
        self._surveyed: Conditions | None = None
        self.colour_box = QCheckBox("Colour every component")
        self.colour_box.clicked.connect(lambda checked: host.stage.set_layer("components", checked))
        host.stage.layers_changed.connect(self._show_layer)
        self.timings, self.components = ResultTable("Timings"), ResultTable("Components")
        self.components.row_selected.connect(self._go_to)
        notes = column(
            self.colour_box, label(_EXPLANATION, "small", wrap=True), spacing=4, margins=(14, 0, 10, 6)
        )
        self.timings.setMinimumHeight(84)
        layout = row(
            left := boxed(column(self.timings, notes, spacing=0)),
            rule(vertical=True),
            self.components,
            spacing=0,
        )
        layout.setStretchFactor(left, 1)
        layout.setStretchFactor(self.components, 1)
        self.setLayout(layout)
        self._show_layer()

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()

    def refresh(self) -> None:
        network = self._host.session.network
        if not self.isVisible():
            self._surveyed = None  # which would keep an old map alive
        elif network and network.conditions is not self._surveyed:
            self._surveyed = conditions = network.conditions
            self._host.jobs.start("connectivity", lambda monitor: survey(conditions, monitor), self._show)

    def _show(self, found: Survey) -> None:
        series, sizes = theme.current().series, found.conditions.components.sizes
        self.timings.show_rows(("Algorithm", "Components", "Largest", "Time"), found.timings)
        rows = [
            (
                Cell(
                    f"{index + 1}" if index else "Main",
                    swatch=series[(index - 1) % (len(series) - 1) + 1 if index else 0],
                ),
                int(sizes[index]),
                place,
            )
            for index, place in enumerate(found.examples)
        ]
        first = "Component" if len(sizes) <= _MOST_LISTED else f"The {_MOST_LISTED} largest"
        last = "Members" if len(found.conditions.map.name_ranks) else "At"
        self.components.show_rows((first, "Vertices", last), rows)

    def _show_layer(self) -> None:
        self.colour_box.setChecked(self._host.stage.layers.components)

    def _go_to(self, index: int) -> None:
        stage, conditions = self._host.stage, self._surveyed
        if index >= 0 and conditions and stage.map is conditions.map:
            nodes = np.flatnonzero(conditions.components.labels == index)
            places = points(np.column_stack([conditions.map.x[nodes], conditions.map.y[nodes]]))
            stage.canvas.highlight(
                (Dots(places, theme.current().highlight, 8, opacity=0.55),) if index else ()
            )
            stage.fit(places.rows)
