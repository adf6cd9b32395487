"""One algorithm on show: it takes over the player and the map, and keeps them and the panel at one moment."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from textwrap import wrap
from time import monotonic
from typing import Literal

import numpy as np
from PySide6.QtCore import QObject, QTimer, Signal

from routescope.core.errors import CancelledError, RoutescopeError
from routescope.core.messages import plain_text
from routescope.core.monitor import Monitor
from routescope.core.steps.asking import why_label
from routescope.core.steps.catalogue import LESSONS
from routescope.core.steps.step import Unit
from routescope.core.steps.timeline import Moment
from routescope.core.steps.topics import Topic
from routescope.gui import theme
from routescope.gui.application import themes
from routescope.gui.canvas.drawing import Drawing
from routescope.gui.canvas.input.picking import Pick
from routescope.gui.canvas.tiles.wave import WaveState
from routescope.gui.shell.jobs import JobRunner
from routescope.gui.shell.player import Animation
from routescope.gui.shell.stage import Stage
from routescope.gui.steps.panel import StepsPanel
from routescope.gui.steps.quiz import Quiz
from routescope.gui.steps.scene import Scene
from routescope.gui.steps.sheet import Aside
from routescope.gui.widgets.notice import Remedy

Opening = Literal["play", "begin", "stay", "fault"]  # where a new timeline stands
_LANE = "steps"
_STEP_S, _WAVE_S, _LONG_S = 1.6, 6.0, 30.0  # for a step of a small graph, and for all those of a large one
_PANEL_EVERY_S = 0.12  # while a large graph plays
_QUIZ_MS = 1300
_FOLLOWED_EDGES = 14  # across the view


class Lecture(QObject):
    changed = Signal()  # it has another algorithm, or none

    def __init__(self, stage: Stage, jobs: JobRunner, panel: StepsPanel) -> None:
        super().__init__(panel)
        self._stage, self._jobs, self._panel, self._player = stage, jobs, panel, stage.player
        self.topic: Topic | None = None
        self.algorithm = ""  # the topic's own, or one that is told beside it
        self.scene: Scene | None = None
        self.quiz: Quiz | None = None
        self.selected: int | None = None
        self.next_opening: Opening | None = None  # in place of the next topic's
        self._drawing, self._share, self._shown_at = Drawing(), -1.0, 0.0
        self._shown: tuple[object, ...] = ()
        self._walker = QTimer(self, interval=_QUIZ_MS)  # from a right answer to the next question
        self._walker.timeout.connect(self._walk)
        panel.sheet.vertex_chosen.connect(self._on_row)
        panel.unit.chosen.connect(lambda _: self.scene and self._host(self._player.is_playing))
        panel.quiz_button.clicked.connect(self._on_quiz)
        panel.follow.clicked.connect(self._on_follow)
        themes().changed.connect(self._render)
        stage.map_shown.connect(self._follow)

    # Which algorithm.

    def take_up(self, topic: Topic | None, opening: Opening = "stay") -> None:
        old, self.topic = self.topic, topic
        if topic is None:
            self._jobs.drop(_LANE)
            return self._set_scene(None)
        is_same = old is not None and (old.algorithm, old.subject) == (topic.algorithm, topic.subject)
        if is_same and old and old.trace is topic.trace:
            return None
        is_aside = (
            old
            and old.algorithm == topic.algorithm
            and opening != "play"
            and self.algorithm not in topic.choices
        )
        if topic.trace is not None or "Searches" not in topic.families:
            opening, self.next_opening = self.next_opening or opening, None
        return self.tell(
            self.algorithm if is_aside else topic.algorithm,
            opening,
            self._share if is_same and self.scene else 1.0,
        )

    def tell(self, algorithm: str, opening: Opening = "begin", share: float = 1.0) -> None:
        if (topic := self.topic) is None:
            return
        self.algorithm, search = algorithm, self._stage.given[0].search
        # The search that the mode was playing goes on from where it stands.
        is_halfway = search is not None and not self.scene and 0 < search.step < search.wave.steps
        turn = search.step if search and is_halfway and algorithm == topic.algorithm else 0

        def work(monitor: Monitor) -> Scene:
            scene = Scene(timeline := topic.tell(algorithm, monitor))
            if opening == "stay":
                timeline.seek_share(share)
            elif opening == "fault":
                timeline.seek(len(timeline.entries) if timeline.fault is None else timeline.fault)
            elif opening == "begin" and turn:
                timeline.seek_turn(turn)
            elif opening == "play" and timeline.lesson.family == "Your own" and timeline.has_fault:
                timeline.seek_share(1.0)  # its author wants to see what has gone wrong
            return scene

        done = partial(self._set_scene, opening=opening)
        self._jobs.start(_LANE, work, done, self._refuse, "Working out the steps")

    def _refuse(self, error: RoutescopeError) -> None:
        self._set_scene(None)
        text = (
            "It was cancelled. Choose the algorithm again to go on."
            if isinstance(error, CancelledError)
            else error.plain
        )
        lesson = LESSONS.get(self.algorithm) or replace(LESSONS["dijkstra"], code={})
        self._panel.sheet.show_moment(Moment(lesson, -1, text, [], "", "", ""), [], None, None)

    def _set_scene(self, scene: Scene | None, opening: Opening = "stay") -> None:
        panel, self.scene, self.selected, self._shown = self._panel, scene, None, ()
        timeline = scene and scene.timeline
        self._walker.stop()
        self.quiz = (
            Quiz(timeline) if timeline and timeline.has_questions and panel.quiz_button.isChecked() else None
        )
        panel.quiz_button.setEnabled(bool(timeline and timeline.has_questions))
        panel.follow.setVisible(bool(scene and not (scene.subject.is_small or scene.map.grid)))
        panel.notice.tell(" ".join(map(plain_text, scene.subject.notes)) if scene else "", "info")
        self._stage.cover = self._cover if scene else None
        if scene is None:
            self._player.host(None)
            self._stage.redraw()
            panel.sheet.show_moment(None, [], None, None)
        else:
            if self.quiz:
                scene.timeline.seek_share(0.0)
                self.quiz.go_to_question()
            self._host(opening == "play" and not self.quiz and not scene.timeline.is_at_end)
            if opening == "begin" and (rows := scene.extent()) is not None:
                self._stage.fit(rows, only_if_hidden=True)
        self.changed.emit()

    # The player.

    @property
    def unit(self) -> Unit:
        return Unit[self._panel.unit.value]

    def _host(self, play: bool) -> None:
        assert self.scene
        timeline, self._share = self.scene.timeline, self.scene.timeline.share
        seconds = _WAVE_S if self.scene.wave else _LONG_S
        if timeline.subject.is_small:
            seconds = _STEP_S * len(timeline.stops(self.unit))
        self._player.host(Animation(seconds, self._show, self._step_by_unit), self._share, play)

    def _step_by_unit(self, share: float, direction: int) -> float:
        return self._moved(lambda scene: scene.timeline.move(direction, self.unit))

    def _moved(self, move: Callable[[Scene], object]) -> float:
        """The share, which cannot tell the lines of one turn apart on a large graph."""
        self._walker.stop()
        if self.scene:
            move(self.scene)
            self._share = self.scene.timeline.share
            if self.quiz:
                self.quiz.look_ahead()
        return self._share

    def step(self, direction: int, unit: str = "") -> None:
        self._player.seek(
            self._moved(lambda scene: scene.timeline.move(direction, Unit[unit] if unit else self.unit))
        )

    def _show(self, share: float) -> str:
        if (scene := self.scene) is None:
            return ""
        timeline, is_playing = scene.timeline, self._player.is_playing
        if is_playing and self.quiz:
            self._player.seek(self._moved(self._to_question))
            return ""
        is_rushing = is_playing and not timeline.subject.is_small
        if is_rushing and scene.wave:
            self._drawing = Drawing(search=WaveState(scene.wave, int(share * scene.wave.steps)))
            self._stage.redraw()
        if is_rushing and monotonic() - self._shown_at < _PANEL_EVERY_S:
            return ""
        if share != self._share:
            self._moved(lambda _: timeline.seek_share(share))
            self._share = share
        if (shown := (timeline.turn, timeline.index, is_rushing)) != self._shown:
            self._shown = shown
            self._render(draws=not (is_rushing and scene.wave))
            self._follow()
        return ""

    def _render(self, draws: bool = True) -> None:
        if (scene := self.scene) is None:
            return
        timeline, quiz, self._shown_at = scene.timeline, self.quiz, monotonic()
        moment, asides = timeline.moment(), quiz.asides() if quiz else []
        if self.selected is not None and not quiz:
            title = f"Why this label? {scene.subject.name(self.selected)}"
            asides.append(Aside(title, why_label(timeline, self.selected)))
        self._panel.sheet.show_moment(
            quiz.veiled(moment) if quiz else moment, asides, timeline.step.vertex, self.selected
        )
        if draws:
            self._drawing = scene.drawing(theme.current(), self.selected)
            self._stage.redraw()

    def _cover(self, given: Drawing) -> Drawing:
        return self.scene.over(given, self._drawing) if self.scene and self._is_on_stage else given

    @property
    def _is_on_stage(self) -> bool:
        """After an edit the map is new before the steps are."""
        return self.scene is not None and (
            self.scene.subject.conditions is None or self.scene.map is self._stage.map
        )

    def _on_follow(self, is_on: bool) -> None:
        if is_on:
            self._follow(zooms=True)
        elif self.scene and (rows := self.scene.extent()) is not None:
            self._stage.fit(rows)

    def _follow(self, zooms: bool = False) -> None:
        scene, canvas = self.scene, self._stage.canvas
        if not (scene and canvas.basemap and self._is_on_stage and self._panel.follow.isChecked()):
            return
        if (vertex := scene.timeline.step.vertex) is None or scene.subject.is_small:
            return
        view, projection, place = canvas.target, canvas.basemap.projection, scene.subject.position(vertex)
        if zooms:
            ends = projection.to_world(
                scene.map.link_ends(slice(None, None, len(scene.map.links) // 500 + 1))
            )
            usual = float(np.quantile(np.hypot(*(ends[:, 2:] - ends[:, :2]).T), 0.7)) or 1.0
            view = replace(view, scale=max(view.scale, view.width / (_FOLLOWED_EDGES * usual)))
        rim = canvas.height() // 6
        if zooms or not canvas.rect().adjusted(rim, rim, -rim, -rim).contains(canvas.position_of(*place)):
            canvas.move_to(view.centred(projection, *place), glide=not self._player.is_playing)

    # The mouse.

    @property
    def hint(self) -> str:
        if self.scene is None:
            return ""
        if self.quiz:
            return "Click the vertex that comes next, on the map or in the table."
        moves = " Drag a pin or right-click to move the ends." * (
            self.scene.timeline.lesson.family in ("Searches", "Your own")
        )
        return f"Page Down and Page Up take a step. Click a vertex to run to it.{moves}"

    def _vertices_at(self, pick: Pick) -> list[int]:
        return self.scene.vertices_at(pick) if self.scene and self._is_on_stage and not pick.shift else []

    def clicked(self, pick: Pick) -> bool:
        """Returns whether the click was for the steps."""
        if not (vertices := self._vertices_at(pick)):
            was_selected = self.selected is not None
            self._select(None)
            return was_selected or self.quiz is not None
        self._answer(vertices) if self.quiz else self._run_to(vertices)
        return True

    def _run_to(self, vertices: list[int]) -> None:
        def run(scene: Scene) -> None:
            self.selected = next((v for v in vertices if scene.timeline.run_to(v)), vertices[0])

        self._shown = ()
        self._player.seek(self._moved(run))

    def _select(self, vertex: int | None) -> None:
        self.selected = vertex
        self._render()

    def _on_row(self, vertex: int) -> None:
        if self.quiz:
            return self._answer([vertex])
        self._select(None if vertex == self.selected else vertex)
        if self.scene and self.selected is not None:
            self._stage.fit([self.scene.subject.position(vertex)], only_if_hidden=True)
        return None

    def describe(self, pick: Pick) -> str:
        if not (self.scene and (vertices := self._vertices_at(pick))):
            return ""
        name = self.scene.subject.name(vertices[0])
        return (
            name
            if self.quiz
            else f"{name}\n" + "\n".join(wrap(why_label(self.scene.timeline, vertices[0]), 60))
        )

    def menu(self, pick: Pick) -> list[Remedy]:
        if self.quiz or not (vertices := self._vertices_at(pick)):
            return []
        return [
            ("Why this label?", partial(self._select, vertices[0])),
            ("Run to here", partial(self._run_to, vertices)),
        ]

    # Your turn.

    def _on_quiz(self, is_on: bool) -> None:
        if self.scene is None:
            return
        self.quiz, self.selected, self._shown = Quiz(self.scene.timeline) if is_on else None, None, ()

        self._player.seek(self._moved(self._to_question))
        self.changed.emit()

    def _to_question(self, scene: Scene) -> None:
        if self.quiz and scene.timeline.is_at_end:
            scene.timeline.seek_share(0.0)
        if self.quiz:
            self.quiz.go_to_question()

    def _answer(self, vertices: list[int]) -> None:
        assert self.quiz and self.scene
        is_right, self._shown = self.quiz.answer(vertices), ()
        is_small = self.scene.subject.is_small
        self.selected = None if is_right else vertices[0]
        self._player.seek(self._moved(self._to_question if is_right and not is_small else lambda _: None))
        if is_right and is_small:
            self._walker.start()

    def _walk(self) -> None:
        if self.quiz and self.scene and not (self.quiz.question or self.scene.timeline.is_at_end):
            self.step(1, Unit.LINE.name)
            self._walker.start()
        else:
            self._walker.stop()
