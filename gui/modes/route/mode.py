"""The Route mode: click points, switch algorithms, and watch the search and the route."""

import math
from collections.abc import Hashable
from dataclasses import replace
from functools import partial
from typing import Any, Literal

import numpy as np
from PySide6.QtCore import QObject

from routescope.core import wording
from routescope.core.errors import CancelledError, RoutescopeError
from routescope.core.monitor import Monitor
from routescope.core.paths.inputs import Point, RouteInputs, RouteRecord
from routescope.core.paths.network import Network
from routescope.gui import theme
from routescope.gui.canvas.drawing import Drawing
from routescope.gui.canvas.input.picking import Pick
from routescope.gui.canvas.shapes import Geometry
from routescope.gui.exports.writing import write_result
from routescope.gui.modes.base import Export, Host, Mode
from routescope.gui.modes.route import answers, results, scenes
from routescope.gui.modes.route.answers import Answer, SearchResult
from routescope.gui.modes.route.comparison import Comparison
from routescope.gui.modes.route.connectivity import Connectivity
from routescope.gui.modes.route.panel import RoutePanel
from routescope.gui.widgets.notice import Remedy
from routescope.gui.widgets.point_fields import point_label
from routescope.gui.widgets.result_table import ResultTable

_LANE = "route"


class RouteMode(Mode):
    key = "route"
    inputs_type = RouteInputs
    plan_type = RouteRecord

    def __init__(self, host: Host, parent: QObject) -> None:
        super().__init__(host, parent)
        self.answer: Answer | None = None
        self._scene: scenes.RouteScene | None = None
        self._asked: tuple[Any, ...] = ()
        self._preparing: tuple[Network, str] | None = None
        self._raced: tuple[Answer, tuple[str, ...]] | None = None
        self._is_dragging = self._wants_playing = False
        self._fitting: Literal["never", "if hidden", "always"] = "never"  # for the next answer

        self.inputs_panel = panel = RoutePanel(self.place_field)
        panel.edited.connect(self._edit_field)
        panel.points.typed.connect(self._on_typed)
        panel.points.removed.connect(self._remove_point)
        panel.points.reversed.connect(
            lambda: self._edit_points(self.inputs.points[::-1], "Reverse the route")
        )
        panel.points.via_wanted.connect(lambda: self._insert_point(len(self.inputs.points) - 1, ""))
        self.body.addWidget(panel)
        self.directions = ResultTable(
            "Directions", "A route's directions, the distances to all, or the bands of reach show here."
        )
        self.directions.row_selected.connect(self._emphasise)
        self.comparison, self.connectivity = Comparison(), Connectivity(host)
        self.comparison.chosen.connect(
            lambda names: self._edit_field("compared", names, "Choose what to compare")
        )
        self.comparison.race_button.clicked.connect(lambda: self._stage_answer(play=True))
        self.comparison.table.row_selected.connect(self._on_compared_row)
        self.tabs = {
            "Directions": self.directions,
            "Compare": self.comparison,
            "Components": self.connectivity,
        }
        host.stage.drawer.changed.connect(self._compare)

    @property
    def profile(self) -> str:
        map = self.host.session.map
        return "car" if map and map.is_air else self.inputs.profile

    def example(self, network: Network, monitor: Monitor) -> RouteInputs:
        return replace(self.inputs, points=answers.example_points(network))

    def example_arrives(self) -> None:
        self._asked, self._wants_playing, self._fitting = (), True, "always"

    def run(self) -> None:
        self._asked, self._wants_playing = (), True
        self.refresh()

    # Editing.

    def _edit_field(self, path: str, value: Any, description: str) -> None:
        self._wants_playing = path in ("algorithm", "question", "by", "profile")
        if path == "algorithm" and value == self.inputs.algorithm:
            self.run()
        self.edit(
            replace(self.inputs, **{path: value}), description, path if path in ("reach_min", "bands") else ""
        )

    def _edit_points(self, points: Any, description: str, gesture: str = "") -> None:
        self._wants_playing = not gesture
        self.edit(replace(self.inputs, points=tuple(points)), description, gesture)

    def _set_point(self, index: int, place: str, gesture: str = "") -> None:
        points = list(self.inputs.points)
        points[index] = Point(place)
        self._edit_points(points, f"Move {point_label(index % len(points), len(points))}", gesture)

    def _insert_point(self, index: int, place: str) -> None:
        points = self.inputs.points
        self._edit_points((*points[:index], Point(place), *points[index:]), "Add a via point")

    def _remove_point(self, index: int) -> None:
        points = self.inputs.points
        if 0 < index < len(points) - 1:
            self._edit_points((*points[:index], *points[index + 1 :]), "Remove a via point")
        else:
            self._set_point(index, "")

    def _on_typed(self, index: int, place: str) -> None:
        self._fitting = "if hidden" if place else "never"
        self._set_point(index, place)

    def _add_via(self, pick: Pick, place: str) -> None:
        """Between the two points where it makes the least detour."""
        snapped = self.answer.snapped if self.answer else ()
        if len(snapped) != len(self.inputs.points) or None in snapped:
            return self._insert_point(len(self.inputs.points) - 1, place)
        corners = pick.projection.to_world(np.array([(at.x, at.y) for at in (*snapped, pick) if at]))
        to_pick = np.hypot(*(corners[:-1] - corners[-1]).T)
        detours = to_pick[:-1] + to_pick[1:] - np.hypot(*np.diff(corners[:-1], axis=0).T)
        return self._insert_point(int(detours.argmin()) + 1, place)

    def clicked(self, pick: Pick) -> None:
        if isinstance(pick.key, tuple):
            if pick.key[0] == "alternative" and self.answer:
                self._select(len(self.answer.directions) + pick.key[1])
            return
        if not pick.shift and (step := self._step_under(pick)) >= 0 and self.directions.isVisible():
            self._select(step)
        elif place := self.place_at(pick):
            points = self.inputs.points
            empty = [index for index, point in enumerate(points) if not point.place]
            if self.inputs.question != "route":
                self._set_point(0, place)
            elif pick.shift and not empty:
                self._add_via(pick, place)
            else:
                # The route may leave the view that its ends are in.
                self._fitting = "if hidden" if len(empty) == 1 else "never"
                self._set_point(empty[0] if empty else -1, place)

    def dragged(self, key: Hashable, pick: Pick, finished: bool) -> None:
        self._is_dragging = not finished
        if isinstance(key, tuple) and key[1] < len(self.inputs.points) and (place := self.place_at(pick)):
            self._set_point(key[1], place, "drag")
        if finished:
            self.refresh()

    def menu(self, pick: Pick) -> list[Remedy]:
        def here(action: Any) -> None:
            if place := self.place_at(pick):
                action(place)

        if isinstance(pick.key, tuple) and pick.key[0] == "point":
            return [("Remove this point", partial(self._remove_point, pick.key[1]))]
        entries: list[Remedy] = [("Start here", partial(here, partial(self._set_point, 0)))]
        if self.inputs.question == "route":
            entries.append(("Go via here", partial(here, partial(self._add_via, pick))))
            entries.append(("End here", partial(here, partial(self._set_point, -1))))
        return entries

    def describe(self, pick: Pick) -> str:
        answer = self.answer
        if answer and answer.tree and pick.node >= 0 and answer.network.map is self.host.stage.map:
            cost = float(answer.tree.node_costs[pick.node])
            spell = wording.duration if answer.bands or answer.inputs.by == "time" else wording.distance
            name = answer.network.map.node_id(pick.node)
            return (
                f"{spell(cost)} from A\n{name if answer.network.map.is_air else f'Vertex {name}'}"
                if math.isfinite(cost)
                else ""
            )
        return ""

    # Answering.

    def refresh(self) -> None:
        if not self.is_active:
            return
        inputs, network = self.inputs, self.network
        self.inputs_panel.show_inputs(inputs, network)
        self.comparison.show_chosen(inputs.compared)
        self.connectivity.refresh()
        self._show_points()
        if self.answer and self.answer.network.map is not self.host.session.map:
            self.host.jobs.drop(_LANE)
            self._asked = ()
            self._receive(None)
        if network is not None:
            self._ask(replace(inputs, compared=()), network)
            self._compare()

    def _ask(self, inputs: RouteInputs, network: Network) -> None:
        algorithm, is_dragging = inputs.algorithm, self._is_dragging
        if algorithm == "ch" and inputs.question == "route" and not network.has_hierarchy(inputs.by):
            algorithm = answers.STAND_IN
        asked = inputs, network, algorithm, is_dragging, theme.current()
        if asked == self._asked:
            return
        if algorithm != inputs.algorithm:
            self._prepare_hierarchy(network, inputs.by)
        else:
            self.host.jobs.drop("hierarchy")
        self._asked = asked
        work = partial(answers.answer, inputs, network, algorithm, not is_dragging)
        self.host.jobs.start(_LANE, work, self._receive, self._on_failure, "Searching", patient=is_dragging)

    def _prepare_hierarchy(self, network: Network, by: str) -> None:
        jobs = self.host.jobs
        if self._preparing != (network, by) or not jobs.is_busy("hierarchy"):
            self._preparing = network, by
            work = partial(network.hierarchy, by)
            jobs.start("hierarchy", work, lambda _: self.refresh(), self.complain, "Preparing the hierarchy")

    def _on_failure(self, error: RoutescopeError) -> None:
        self._receive(None)
        if isinstance(error, CancelledError):
            self.notice.tell("The search was cancelled.", "info", [("Search again", self.run)])
        self.complain(error)

    def _receive(self, answer: Answer | None) -> None:
        self.answer = answer
        self.notice.dismiss()
        self.card.show_figures(results.figures(answer) if answer else None)
        self.directions.show_rows(*results.table(answer))
        self._show_points()
        if answer and answer.error:
            remedies: list[Remedy] = (
                [("Show the cut-off end", self._show_pocket)] if answer.culprit >= 0 else []
            )
            self.notice.tell(answer.error.plain, "warning" if remedies else "error", remedies)
        is_final = bool(
            answer and (answer.result is None or answer.result.route.algorithm == answer.inputs.algorithm)
        )
        self._stage_answer(play=self._wants_playing and is_final)
        self._wants_playing &= not is_final
        if self._fitting != "never" and answer:
            self.fit(only_if_hidden=self._fitting == "if hidden")
            self._fitting = "never"
        self._record(answer)
        self._compare()

    def _record(self, answer: Answer | None) -> None:
        """The route goes into the project, for other programs to read."""
        is_current = (
            answer and answer.network is self.network and answer.inputs == replace(self.inputs, compared=())
        )
        if answer and answer.result and is_current and not self._is_dragging:
            route, session = answer.result.route, self.host.session
            record = RouteRecord(route.length_m, route.duration_s, tuple(route.nodes))
            if record != self.state.plan:
                session.amend(session.document.with_mode(self.key, replace(self.state, plan=record)))

    def _show_points(self) -> None:
        inputs, answer = self.inputs, self.answer
        known = dict(zip(answer.inputs.points, answer.titles, strict=False)) if answer else {}
        points = inputs.points if inputs.question == "route" else inputs.points[:1]
        old = [field.text() for field in self.inputs_panel.points.fields]
        waiting = dict(enumerate(old)) if len(old) == len(points) else {}
        titles = [
            known.get(each, each.place and (waiting.get(index) or "…")) for index, each in enumerate(points)
        ]
        self.inputs_panel.points.show_titles(titles)
        if not points[0].place:
            self.set_hint("Click the map to choose the start, or load the example.")
        elif inputs.question != "route":
            self.set_hint(
                "Click the map or drag the pin to move the start. Point at a vertex to see how far it is."
            )
        elif not all(point.place for point in points):
            self.set_hint(
                "Click the map to choose the via point."
                if points[-1].place
                else "Click the map to choose the end."
            )
        else:
            self.set_hint("Drag a pin, click to move the end, Shift+click for a via point, or right-click.")

    def fit(self, rows: Any = None, only_if_hidden: bool = False) -> None:
        """By default the whole route, also while the animation has not yet drawn it."""
        if rows is None and self.answer and self.answer.result and len(self.answer.result.course):
            rows = np.concatenate(
                [result.course.rows for result in (self.answer.result, *self.answer.alternatives)]
            )
        super().fit(rows, only_if_hidden)

    def _show_pocket(self) -> None:
        if self.answer and (at := self.answer.snapped[self.answer.culprit]):
            map, pocket = self.answer.network.map, self.answer.pocket
            self.fit(np.column_stack([np.r_[map.x[pocket], at.x], np.r_[map.y[pocket], at.y]]))

    def _stage_answer(self, play: bool = False) -> None:
        answer, was_split = self.answer, len(self.drawings) > 1
        searches = [
            result for result in self.comparison.searches.values() if isinstance(result, SearchResult)
        ]
        self._scene = None
        if answer and answer.result and searches and self.comparison.race_button.isChecked():
            self.animate(scenes.race_animation(answer, searches, self.draw), play)
        elif answer and answer.result:
            self._scene = scenes.RouteScene(answer, answer.result, self.draw)
            self.animate(self._scene.animation, play)
        elif answer and answer.tree:
            self.animate(scenes.tree_animation(answer, self.draw), play)
        else:
            self.animate(None)
            self.draw(scenes.without_route(answer) if answer else Drawing())
        if not self._is_dragging:  # the map would name the stopovers a second time
            stopovers = self._scene.stopovers if self._scene else []
            self.set_backdrop(clear_of=tuple((each.x, each.y) for each in stopovers))
        if answer and answer.result and was_split != (len(self.drawings) > 1):
            self.fit()

    def _compare(self) -> None:
        """The comparison is worked out only while its tab shows or its race runs."""
        answer, race, drawer = self.answer, self.comparison.race_button, self.host.stage.drawer
        if not self.is_active:
            return
        if race.isChecked() and drawer.is_open and drawer.current != "Compare":
            race.setChecked(False)
            self._stage_answer()
        is_wanted = answer and answer.result and (drawer.current == "Compare" or race.isChecked())
        wanted = (answer, self.inputs.compared) if answer and is_wanted else None
        if wanted == self._raced:
            return
        self._raced = wanted
        if wanted:
            work, failed = partial(answers.race, *wanted), lambda _: self._show_searches({})
            self.host.jobs.start("race", work, self._show_searches, failed, "Comparing", self._is_dragging)
        else:
            self.host.jobs.drop("race")
            race.setChecked(False)
            self._show_searches({})

    def _show_searches(self, searches: dict[str, SearchResult | str]) -> None:
        self.comparison.show_searches(searches, self.inputs.by)
        if self.comparison.race_button.isChecked():
            self._stage_answer(play=not self._is_dragging)

    def _on_compared_row(self, index: int) -> None:
        if index >= 0 and not self.comparison.race_button.isChecked():
            self._edit_field("algorithm", list(self.comparison.searches)[index], "Choose an algorithm")

    # Rows and their things on the map select each other.

    def _step_under(self, pick: Pick) -> int:
        steps = self.answer.directions if self.answer else []
        if not steps:
            return -1
        row = pick.nearest(Geometry(np.concatenate([step.course for step in steps])), 4)
        return (
            int(np.cumsum([len(step.course) for step in steps]).searchsorted(row, "right"))
            if row >= 0
            else -1
        )

    def _select(self, index: int) -> None:
        self.directions.select_row(index)
        self._emphasise(index)

    def _emphasise(self, index: int) -> None:
        if self.answer and self.answer.tree and not self.answer.bands:
            self._pick_out(self.answer, self.answer.tree.reached[: results.MOST_LISTED][index : index + 1])
        if self.answer is None or self._scene is None:
            return
        courses = [
            *(step.course for step in self.answer.directions),
            *(each.course.rows for each in self.answer.alternatives),
        ]
        self._scene.emphasise(Geometry(courses[index]) if index >= 0 else None)
        self.host.stage.player.skip()
        if index >= 0:
            self.fit(courses[index], only_if_hidden=True)

    def _pick_out(self, answer: Answer, nodes: np.ndarray) -> None:
        self.animate(scenes.tree_animation(answer, self.draw, *nodes.tolist()))
        map = answer.network.map
        self.fit(np.column_stack([map.x[nodes], map.y[nodes]]), only_if_hidden=True)

    def exports(self) -> list[Export]:
        answer, exports = self.answer, []
        if answer and (answer.result or answer.tree):
            on_map = (".geojson", ".gpx") if answer.network.map.is_geographic else (".geojson",)
            suffixes = (
                (*on_map, ".csv", ".xlsx", ".pdf") if answer.result or answer.bands else (".csv", ".xlsx")
            )
            title = "Route" if answer.result else "Reach" if answer.bands else "Distances"
            exports.append(
                Export(
                    title, suffixes, lambda path, monitor: write_result(path, results.report(answer), monitor)
                )
            )
        if self.comparison.searches:
            table = self.comparison.report()
            exports.append(
                Export(
                    "Comparison", (".csv", ".xlsx"), lambda path, monitor: write_result(path, table, monitor)
                )
            )
        return exports
