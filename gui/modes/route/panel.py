"""The Route mode's inputs."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from routescope.core.graph.map import Map
from routescope.core.messages import plain_text
from routescope.core.paths.inputs import RouteInputs
from routescope.core.paths.network import Network
from routescope.core.paths.searches.algorithms import ALGORITHMS
from routescope.core.paths.searches.estimates import ESTIMATES, MAX_FACTOR
from routescope.gui.modes.catalogue import ROUTE_QUESTIONS
from routescope.gui.modes.route.answers import as_asked
from routescope.gui.widgets.basics import boxed, column, label, row
from routescope.gui.widgets.choices import Chips, Choices, Segments
from routescope.gui.widgets.form import Form
from routescope.gui.widgets.place_field import PlaceField
from routescope.gui.widgets.point_fields import PointFields

NOT_SHORTEST = "≈"
NOT_SHORTEST_MEANS = f"{NOT_SHORTEST} may miss the best route"
_ESTIMATE_TIP = "A guess at the cost from a vertex to the goal. The automatic one is never too high."
_FACTOR_TIP = (
    "The estimate is multiplied by this. Above 1 it gives weighted A*: quicker, but not always right."
)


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
        self.question = Segments("Question", ROUTE_QUESTIONS)
        self.by = Segments("Minimise", {"length": "Shortest", "time": "Fastest"})
        self.profile = Segments("Travel", {"car": "Car", "bike": "Bike", "foot": "Foot"})
        self.algorithm = Chips("Algorithm", algorithm_titles())
        self._titles = algorithm_titles()
        self._map: Map | None = None
        self._choices: dict[str, Choices] = {
            "question": self.question,
            "by": self.by,
            "profile": self.profile,
            "algorithm": self.algorithm,
        }
        for path, choices in self._choices.items():
            choices.chosen.connect(partial(self._on_choice, path))
        self.explanation = label(kind="small", wrap=True)
        heading = row(label("Algorithm", "heading"), None, label(NOT_SHORTEST_MEANS, "small"))
        self._algorithms = boxed(column(heading, self.algorithm, spacing=6))
        self.steering, self.form = Form(), Form()
        self.steering.choice("estimate", "Estimate", ESTIMATES, _ESTIMATE_TIP)
        self.steering.number("factor", "Factor", 0, MAX_FACTOR, "×", 2, 0.5, tip=_FACTOR_TIP)
        self.form.number("reach_min", "Within", 0.5, 2880, "min", 1)
        self.form.number("bands", "Bands", 1, 6)
        self.form.check("alternatives", "Show alternative routes")
        self.form.check("by_flights", "Colour by the number of flights")
        for form in (self.steering, self.form):
            form.edited.connect(lambda path, value, title: self.edited.emit(path, value, f"Change “{title}”"))
        self._how = how = boxed(row(self.by, self.profile, spacing=8))
        self.setLayout(
            column(
                self.question,
                self.points,
                how,
                column(self._algorithms, self.steering, self.explanation, spacing=6),
                self.form,
                spacing=10,
            )
        )

    def show_inputs(self, inputs: RouteInputs, network: Network | None) -> None:
        """Without a network, what depends on the map stays as it is."""
        self._follow_algorithms()
        self._map = map = network.map if network else self._map
        inputs, is_plain = as_asked(inputs, map) if map else inputs, bool(map and map.is_unitless)
        is_route, algorithm = inputs.question == "route", ALGORITHMS.get(inputs.algorithm)
        for path, choices in self._choices.items():
            choices.set_value(getattr(inputs, path))
        self.form.show_values(inputs)
        for path in ("reach_min", "bands"):
            self.form.set_row_visible(path, inputs.question == "reach")
        self.steering.show_values(inputs)
        self.steering.setVisible(is_route and bool(algorithm and algorithm.is_steered))
        self.form.set_row_visible("alternatives", is_route and not (map and map.has_negative_weights))
        self.form.fields["alternatives"].setEnabled(len(inputs.points) == 2)
        self.form.set_row_visible("by_flights", inputs.question == "all" and bool(map and map.is_air))
        self._algorithms.setVisible(is_route)
        self._how.setVisible(not is_plain)
        self.question.buttons["reach"].setVisible(not is_plain)
        self.by.setVisible(inputs.question != "reach")
        self.explanation.setText(_explanation(inputs, map))
        if network:
            self.profile.setVisible(not network.map.is_air)
            self.points.set_icons(network.map.is_abstract)
            graph = network.conditions.graph
            self.algorithm.set_tips(
                {key: plain_text(each.refusal(graph) or each.explanation) for key, each in ALGORITHMS.items()}
            )

    def _on_choice(self, path: str, key: str) -> None:
        self.edited.emit(path, key, f"Choose {self._choices[path].buttons[key].accessibleName()}")

    def _follow_algorithms(self) -> None:
        """A script may add its own while the window is open."""
        if (titles := algorithm_titles()) != self._titles and (layout := self._algorithms.layout()):
            old, self._titles = self.algorithm, titles
            self.algorithm = self._choices["algorithm"] = Chips("Algorithm", titles)
            self.algorithm.chosen.connect(partial(self._on_choice, "algorithm"))
            layout.replaceWidget(old, self.algorithm)
            old.hide()
            old.deleteLater()


def _explanation(inputs: RouteInputs, map: Map | None) -> str:
    if inputs.question == "all" and inputs.by_flights and map and map.is_air:
        return (
            "Breadth-first: all that is one flight away, then two, and so on. The table has the best routes."
        )
    if inputs.question == "all":
        search = (
            "Some weights are negative, so Bellman–Ford relaxes every edge until nothing improves."
            if map and map.has_negative_weights
            else "Dijkstra with no goal: it goes on until it has settled every vertex that can be reached."
        )
        return f"{search} The edges that it keeps form the tree of best routes from the start."
    if inputs.question == "reach":
        return "Dijkstra by time, stopped at the limit. Each band outlines what is reached in its time."
    algorithm = ALGORITHMS.get(inputs.algorithm)
    return algorithm.explanation if algorithm else ""
