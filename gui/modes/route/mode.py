"""The Route mode: click points, switch algorithms, and watch the search and the route."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from PySide6.QtCore import QObject

from routescope.core.errors import CancelledError, RoutescopeError
from routescope.core.monitor import Monitor
from routescope.core.paths.inputs import Point, RouteInputs, RouteRecord
from routescope.core.paths.network import Network
from routescope.core.sketches.gallery import GALLERY
from routescope.core.steps.topics import route_topic
from routescope.gui import theme
from routescope.gui.canvas.drawing import Drawing
from routescope.gui.canvas.input.picking import Pick
from routescope.gui.modes.base import Export, Host, Mode
from routescope.gui.modes.route import answers, results, scenes
from routescope.gui.modes.route.answers import Answer, SearchResult
from routescope.gui.modes.route.comparison import Comparison
from routescope.gui.modes.route.connectivity import Connectivity
from routescope.gui.modes.route.panel import RoutePanel
from routescope.gui.modes.route.points import Points
from routescope.gui.modes.route.rows import AnswerTable
from routescope.gui.modes.route.scenarios import Scenarios
from routescope.gui.widgets.notice import Remedy

_LANE = "route"
_PLAYED = ("algorithm", "question", "by", "profile", "estimate")  # choosing one of these plays the search
_DIALLED = ("reach_min", "bands", "factor")


class RouteMode(Mode):
    key = "route"
    inputs_type = RouteInputs
    plan_type = RouteRecord

    def __init__(self, host: Host, parent: QObject) -> None:
        super().__init__(host, parent)
        self.answer: Answer | None = None
        self._asked: tuple[Any, ...] = ()
        self._preparing: tuple[Network, str] | None = None
        self._raced: tuple[Answer, tuple[str, ...]] | None = None

        self.inputs_panel = panel = RoutePanel(self.place_field)
        self._points = Points(self, panel.points)
        panel.edited.connect(self._edit_field)
        self.body.addWidget(panel)
        self.directions, self.scenarios = AnswerTable(self), Scenarios(host)
        self.scenarios.changed.connect(self._list_scenarios)
        self.scenarios.chosen.connect(lambda places: self.play(places, self.inputs.algorithm, fit=False))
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
        host.editor.changed.connect(self._follow_editor)
        host.editor.hint_changed.connect(self._show_hint)
        host.editor.opening.connect(self._on_opening)

    @property
    def profile(self) -> str:
        session = self.host.session
        has_none = session.document.map.drawn or (
            session.map and (session.map.is_air or session.map.is_unitless)
        )
        return "car" if has_none else self.inputs.profile

    @property
    def is_editing(self) -> bool:
        """Whether the mouse draws or paints."""
        return self.host.editor.is_editing

    def set_active(self, is_active: bool) -> None:
        super().set_active(is_active)
        self.host.editor.set_active(is_active)
        if not is_active:
            self.host.session.set_spared(())

    def load_example(self) -> None:
        sketch = self.host.session.document.map.graph
        if sketch and not sketch.edges:
            self.host.editor.open_example(GALLERY["romania"])
        else:
            super().load_example()

    def example(self, network: Network, monitor: Monitor) -> RouteInputs:
        return replace(self.inputs, points=answers.example_points(network))

    def example_arrives(self) -> None:
        self._asked, self._points.wants_playing, self._points.fitting = (), True, "always"

    def run(self) -> None:
        self._asked, self._points.wants_playing = (), True
        self.refresh()

    def choose_algorithm(self, name: str) -> None:
        self._edit_field("algorithm", name, "Choose an algorithm")

    def play(self, places: Sequence[str], algorithm: str, fit: bool = True) -> None:
        """Ask for the route through these places, and play its search. With `fit`, it is shown whole."""
        self.example_arrives()
        self._points.fitting = "always" if fit else "never"
        inputs = replace(self.inputs, points=tuple(map(Point, places)), question="route", algorithm=algorithm)
        self.edit(inputs, "Watch a search")
        self.refresh()

    # Editing.

    def _edit_field(self, path: str, value: Any, description: str) -> None:
        if (path, value) == ("question", "tours"):
            self.inputs_panel.show_inputs(self.inputs, self.network)
            self.host.set_mode("tours")
            return
        self._points.wants_playing = path in _PLAYED
        self.host.editor.tool.put_down()  # a selection would hide the search
        if path == "algorithm" and value == self.inputs.algorithm:
            self.run()
        self.edit(replace(self.inputs, **{path: value}), description, path if path in _DIALLED else "")

    def clicked(self, pick: Pick) -> None:
        if not self.directions.clicked_on_map(pick):
            self._points.clicked(pick)

    def dragged(self, key: Hashable, pick: Pick, finished: bool) -> None:
        self._points.dragged(key, pick, finished)
        if finished:
            self.refresh()

    def menu(self, pick: Pick) -> list[Remedy]:
        return [*self._points.menu(pick), *self.host.editor.menu(pick.x, pick.y)]

    def delete_selected(self) -> None:
        self.host.editor.delete_selected()

    def _on_opening(self, plays: bool) -> None:
        self._points.wants_playing = plays

    def _follow_editor(self) -> None:
        """While a large grid is painted, the brush shows the route, and the card its cost."""
        if self.is_active and (preview := self.host.editor.brush.preview):
            self.card.show_figures(results.painting_figures(preview.cost))
            self.animate(None)
            self.draw(Drawing(markers=self.drawings[0].markers, legend=self.drawings[0].legend))
            self.offer_steps(None)
            self._asked = ()
        elif not self._asked:
            self.refresh()

    def describe(self, pick: Pick) -> str:
        answer = self.answer
        return (
            results.distance_to(answer, pick.node)
            if answer and answer.network.map is self.host.stage.map
            else ""
        )

    # Answering.

    def refresh(self) -> None:
        if not self.is_active:
            return
        self.host.session.set_spared(tuple(point.place for point in self.inputs.points if point.place))
        network = self.network
        self.inputs_panel.show_inputs(self.inputs, network)
        self.comparison.show_chosen(self.inputs.compared)
        self.connectivity.refresh()
        self.scenarios.refresh()
        self._show_points()
        if self.answer and self.answer.network.map is not self.host.session.map:
            self._forget(self.answer)
        if network is not None:
            self._ask(answers.as_asked(self.inputs, network.map), network)
            self._compare()

    def _list_scenarios(self) -> None:
        self.tabs = {title: page for title, page in self.tabs.items() if page is not self.scenarios}
        self.tabs |= {"Scenarios": self.scenarios} if self.scenarios.rows else {}
        if self.is_active:
            self.host.stage.drawer.show_tabs(self.key, self.tabs)
        if self.scenarios.rows:
            self.show_tab("Scenarios")

    def _forget(self, answer: Answer) -> None:
        """The map has changed. After an edit, the old answer stays in sight until the new one is there."""
        self.host.jobs.drop(_LANE)
        self._asked, drawn = (), self.host.session.document.map.drawn
        if drawn and drawn.name == answer.network.map.name and self.network is None:
            self.answer = self.directions.answer = self.directions.scene = None
            self.offer_steps(None)
            self.animate(None)
            self.draw(*(Drawing(each.shapes, each.markers, legend=each.legend) for each in self.drawings))
        else:
            self._receive(None)

    def _ask(self, inputs: RouteInputs, network: Network) -> None:
        algorithm, is_dragging = inputs.algorithm, self._points.is_dragging
        is_unprepared = (
            algorithm == "ch" and inputs.question == "route" and not network.has_hierarchy(inputs.by)
        )
        if is_unprepared and not network.map.has_negative_weights:
            algorithm = answers.STAND_IN
        asked = inputs, network, algorithm, is_dragging, theme.current()
        if asked == self._asked:
            return
        if algorithm != inputs.algorithm:
            self._prepare_hierarchy(network, inputs.by)
        else:
            self._preparing = None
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
        if answer and answer.network.map is not self.host.session.map:
            return  # it was under way when the map changed
        self.answer, points = answer, self._points
        self.card.show_figures(results.figures(answer) if answer else None)
        self.directions.show_answer(answer)
        self._show_points()
        self._tell(answer)
        is_final = bool(
            answer and (answer.result is None or answer.result.route.algorithm == answer.inputs.algorithm)
        )
        self._stage_answer(play=points.wants_playing and is_final)
        points.wants_playing &= not is_final
        if points.fitting != "never" and answer:
            self.fit(only_if_hidden=points.fitting == "if hidden")
            points.fitting = "never"
        self._record(answer)
        self._compare()

    def _tell(self, answer: Answer | None) -> None:
        text, level, offers = results.notice(answer)
        remedies: list[Remedy] = [
            (title, partial(self._edit_field, path, value, title)) for title, path, value in offers
        ]
        if answer and answer.culprit >= 0 and not answers.is_seen_whole(answer.network.map):
            remedies.append(("Show the cut-off end", self._show_pocket))
        self.notice.tell(text, level, remedies)

    def _record(self, answer: Answer | None) -> None:
        """The route goes into the project, for other programs to read."""
        if not (answer and answer.result and answer.network is self.network) or self._points.is_dragging:
            return
        route, session = answer.result.route, self.host.session
        record = RouteRecord(route.length_m, route.duration_s, tuple(route.nodes))
        if self.state.plan and self.state.plan.nodes == record.nodes and session.history.to_undo is None:
            return  # a project that was only opened stays as it was saved, even if the times differ now
        if answer.inputs == answers.as_asked(self.inputs, answer.network.map) and record != self.state.plan:
            session.amend(session.document.with_mode(self.key, replace(self.state, plan=record)))

    def _show_points(self) -> None:
        self._points.show(self.answer)
        self._show_hint()

    def _show_hint(self) -> None:
        self.set_hint(self.host.editor.hint if self.is_editing else self._points.hint)

    def fit(self, rows: Any = None, only_if_hidden: bool = False) -> None:
        """By default the whole route, also while the animation has not yet drawn it; or a whole diagram."""
        answer = self.answer
        if rows is None and answer and answers.is_seen_whole(answer.network.map):
            rows = np.array(answer.network.map.bounds)
        elif rows is None and answer and answer.result and len(answer.result.course):
            raced = self.comparison.searches.values() if len(self.drawings) > 1 else ()
            waves = [each.wave.extent() for each in raced if isinstance(each, SearchResult) and each.wave]
            rows = np.vstack(
                [*waves, *(each.course.sample() for each in (answer.result, *answer.alternatives))]
            )
        super().fit(rows, only_if_hidden)

    def _show_pocket(self) -> None:
        if self.answer and (at := self.answer.snapped[self.answer.culprit]):
            map, pocket = self.answer.network.map, self.answer.pocket
            self.host.stage.player.skip()
            self.fit(np.column_stack([np.r_[map.x[pocket], at.x], np.r_[map.y[pocket], at.y]]))

    def _stage_answer(self, play: bool = False) -> None:
        answer, was_split = self.answer, len(self.drawings) > 1
        searches = [
            result for result in self.comparison.searches.values() if isinstance(result, SearchResult)
        ]
        is_racing = self.comparison.race_button.isChecked()
        scene = None
        if answer and answer.result and is_racing and self.comparison.is_about(answer.network.map):
            self.animate(scenes.race_animation(answer, searches, self.draw), play)
        elif answer and answer.result:
            scene = scenes.RouteScene(answer, answer.result, self.draw)
            self.animate(scene.animation, play)
        elif answer and answer.tree:
            self.animate(scenes.tree_animation(answer, self.draw), play)
        elif answer and answer.wave:
            self.animate(scenes.failure_animation(answer, answer.wave, self.draw), play)
        else:
            self.animate(None)
            self.draw(scenes.without_route(answer) if answer else Drawing())
        self.directions.scene = scene
        if not self._points.is_dragging:  # the map would name the stopovers a second time
            stopovers = scene.stopovers if scene else []
            self.set_backdrop(clear_of=tuple((each.x, each.y) for each in stopovers))
        is_told = answer and len(self.drawings) == 1
        self.offer_steps(
            route_topic(answer.network, answer.inputs, answer.trace) if answer and is_told else None
        )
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
            is_patient = self._points.is_dragging
            self.host.jobs.start("race", work, self._show_searches, failed, "Comparing", is_patient)
        else:
            self.host.jobs.drop("race")
            race.setChecked(False)
            self._show_searches({})

    def _show_searches(self, searches: dict[str, SearchResult | str]) -> None:
        self.comparison.show_searches(searches)
        if self.comparison.race_button.isChecked():
            self._stage_answer(play=not self._points.is_dragging)

    def _on_compared_row(self, index: int) -> None:
        if index >= 0 and not self.comparison.race_button.isChecked():
            self.choose_algorithm(list(self.comparison.searches)[index])

    def exports(self) -> list[Export]:
        return [
            *results.exports(self.answer, self.comparison.report()),
            *results.graph_exports(self.host.session.map),
        ]
