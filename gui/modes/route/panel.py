"""The Route mode's inputs."""

from collections.abc import Callable

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from routescope.core.paths.inputs import RouteInputs
from routescope.core.paths.network import Network
from routescope.core.paths.searches.algorithms import ALGORITHMS
from routescope.gui.widgets.basics import boxed, column, label, row, section
from routescope.gui.widgets.choices import Chips, Choices, Segments
from routescope.gui.widgets.form import Form
from routescope.gui.widgets.place_field import PlaceField
from routescope.gui.widgets.point_fields import PointFields

NOT_SHORTEST = "≈"


def algorithm_titles() -> dict[str, str]:
    return {
        key: each.title if each.optimal else f"{each.title} {NOT_SHORTEST}"
        for key, each in ALGORITHMS.items()
    }


class RoutePanel(QWidget):
    edited = Signal(str, object, str)  # a field of the inputs, its value, and what to call the change

    def __init__(self, make_field: Callable[[str], PlaceField]) -> None:
        super().__init__()
        self.points = PointFields(make_field)
        self.question = Segments("Question", {"route": "A to B", "all": "A to all", "reach": "Reach"})
        self.by = Segments("Minimise", {"length": "Shortest", "time": "Fastest"})
        self.profile = Segments("Travel", {"car": "Car", "bike": "Bike", "foot": "Foot"})
        self.algorithm = Chips("Algorithm", algorithm_titles())
        self._choices: dict[str, Choices] = {
            "question": self.question,
            "by": self.by,
            "profile": self.profile,
            "algorithm": self.algorithm,
        }
        for path, choices in self._choices.items():
            choices.chosen.connect(
                lambda key, path=path, own=choices: self.edited.emit(
                    path, key, f"Choose {own.buttons[key].accessibleName()}"
                )
            )
        self.explanation = label(kind="small", wrap=True)
        self._algorithms = section("Algorithm", self.algorithm)
        self.form = Form()
        self.form.number("reach_min", "Within", 0.5, 2880, "min", 1)
        self.form.number("bands", "Bands", 1, 6)
        self.form.check("alternatives", "Show alternative routes")
        self.form.edited.connect(
            lambda path, value, title: self.edited.emit(path, value, f"Change “{title}”")
        )
        how = boxed(row(self.by, self.profile, spacing=8))
        self.setLayout(
            column(
                self.question,
                self.points,
                how,
                column(self._algorithms, self.explanation, spacing=6),
                self.form,
                spacing=10,
            )
        )

    def show_inputs(self, inputs: RouteInputs, network: Network | None) -> None:
        is_route = inputs.question == "route"
        for path, choices in self._choices.items():
            choices.set_value(getattr(inputs, path))
        self.form.show_values(inputs)
        for path in ("reach_min", "bands"):
            self.form.set_row_visible(path, inputs.question == "reach")
        self.form.set_row_visible("alternatives", is_route)
        self.form.fields["alternatives"].setEnabled(len(inputs.points) == 2)
        self._algorithms.setVisible(is_route)
        self.by.setVisible(inputs.question != "reach")
        self.explanation.setText(_explanation(inputs))
        if network:
            self.profile.setVisible(not network.map.is_air)
            graph = network.conditions.graph
            self.algorithm.set_tips(
                {
                    key: each.refusal(graph) or each.explanation
                    for key, each in ALGORITHMS.items()
                    if key in self.algorithm.buttons
                }
            )


def _explanation(inputs: RouteInputs) -> str:
    if inputs.question == "all":
        return (
            "Dijkstra with no goal: it goes on until it has settled every vertex that can be reached. "
            "The edges that it keeps form the tree of best routes from A."
        )
    if inputs.question == "reach":
        return "Dijkstra by time, stopped at the limit. Each band outlines what is reached in its time."
    algorithm = ALGORITHMS.get(inputs.algorithm)
    if algorithm is None:
        return ""
    return algorithm.explanation + (
        "" if algorithm.optimal else f" {NOT_SHORTEST} It does not minimise length."
    )
