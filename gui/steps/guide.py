"""Opens and closes the steps beside the map, for whichever mode offers some, and presents them."""

from collections.abc import Callable
from functools import cached_property, partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Qt, QTimer, Signal
from PySide6.QtGui import QShortcut
from PySide6.QtWidgets import QSplitter

from routescope.core.steps.topics import Topic
from routescope.gui.canvas.input.picking import Pick
from routescope.gui.editor.editor import Editor
from routescope.gui.shell.jobs import JobRunner
from routescope.gui.shell.stage import Stage
from routescope.gui.steps.presenting import Presenter
from routescope.gui.steps.scripts import Scripts
from routescope.gui.widgets.notice import Remedy

if TYPE_CHECKING:
    from routescope.gui.steps.controls import Controls, StepsExport
    from routescope.gui.steps.lecture import Lecture

_CLICKER = {Qt.Key.Key_PageDown: 1, Qt.Key.Key_PageUp: -1}
_ROOM_FOR_DRAWER = 800
_LINGER_MS = 400  # between two answers the panel stays, so that the map does not jump


class Guide(QObject):
    """`area` holds the stage and the panel. The panel is loaded when it is first wanted."""

    changed = Signal()

    def __init__(self, stage: Stage, jobs: JobRunner, editor: Editor, export: Callable[..., object]) -> None:
        super().__init__(stage)
        self._stage, self._jobs, self._editor, self._export = stage, jobs, editor, export
        self.area = QSplitter(Qt.Orientation.Horizontal, childrenCollapsible=False, handleWidth=1)
        self.area.addWidget(stage)
        self.area.setStretchFactor(0, 1)
        self.is_open = False
        self.presenter, self._scripts = Presenter(stage, self.area), Scripts(stage, jobs)
        self._mode = ""
        self._topic: Topic | None = None
        self._choose: Callable[[str], object] = lambda name: None
        # An algorithm to open on, and the topic that it is not for.
        self._awaited: tuple[str, Topic | None] | None = None
        self._wishes: dict[str, bool] = {}  # by the mode, once the user has opened or closed the panel
        self._linger = QTimer(self, singleShot=True, interval=_LINGER_MS)
        self._linger.timeout.connect(lambda: self._set_open(False))
        self._scripts.loaded.connect(self._on_script)
        editor.explaining.connect(partial(self.open_on, at_once=False))
        editor.opening.connect(self._on_new_graph)
        self.presenter.changed.connect(self._on_presenting)
        # A clicker's keys. While the panel is closed, they are left to the tables.
        self._clicker = [QShortcut(key, self.area, partial(self.step, way)) for key, way in _CLICKER.items()]
        self._on_presenting()
        stage.player.steps_button.clicked.connect(self.toggle)

    @cached_property
    def controls(self) -> "Controls":
        from routescope.gui.steps.controls import Controls

        controls = Controls(self._stage, self._jobs, self._scripts, self._editor, self._export)
        controls.lecture.changed.connect(self.changed)
        controls.chosen.connect(lambda name: self._choose(name))
        controls.panel.close_button.clicked.connect(self.toggle)
        controls.panel.present_button.clicked.connect(self.present)
        self.area.addWidget(controls.panel)
        self.area.setStretchFactor(1, 0)
        return controls

    @property
    def lecture(self) -> "Lecture | None":
        return self.controls.lecture if self.is_open else None

    def offer(self, mode: str, topic: Topic | None, choose: Callable[[str], object]) -> None:
        """What the active mode has to tell. `choose` makes it run an algorithm, even the same again."""
        is_same_mode, self._mode, self._topic, self._choose = mode == self._mode, mode, topic, choose
        player = self._stage.player
        plays = player.take_wish_to_play()
        player.steps_button.setVisible(topic is not None)
        self._scripts.watch()
        if topic and self._awaited and topic is not self._awaited[1]:
            algorithm, self._awaited = self._awaited[0], None
            self._linger.stop()
            self._wishes |= {} if topic.is_small else {mode: True}
            self._set_open(True)
            self.controls.lecture.topic = topic
            self.controls.choose(algorithm)
            return
        if topic is None and is_same_mode and len(self._stage.given) == 1:
            self._linger.start()
        else:
            self._linger.stop()
            stays = self.is_open and is_same_mode
            comes = topic is not None and topic.trace is not None and (plays or not self._editor.is_editing)
            self._set_open(topic is not None and self._wishes.get(mode, topic.is_small and (stays or comes)))
        if lecture := self.lecture:
            lecture.take_up(topic, "play" if plays else "stay")

    def _on_new_graph(self, plays: bool) -> None:
        """An example opens the panel, even if it was closed on the last graph."""
        if plays and self._wishes.get("route") is False:
            del self._wishes["route"]

    def toggle(self) -> None:
        if self._topic or self.is_open:
            self._wishes[self._mode] = not self.is_open
            self._set_open(not self.is_open)
            if lecture := self.lecture:
                lecture.take_up(self._topic, "begin")

    def open_on(self, algorithm: str, at_once: bool = True) -> None:
        """At the first step of an algorithm of the mode's topic; or, unless `at_once`, of its next topic."""
        self._wishes.pop(self._mode, None)
        self._awaited = algorithm, None if at_once else self._topic
        self.offer(self._mode, self._topic, self._choose)

    def _set_open(self, is_open: bool) -> None:
        self._stage.player.steps_button.setChecked(is_open)
        if is_open == self.is_open:
            return
        self.is_open, panel = is_open, self.controls.panel
        if not is_open:
            self.controls.lecture.take_up(None)
            if panel.isAncestorOf(panel.window().focusWidget()):
                self._stage.canvas.setFocus()
        elif self._stage.drawer.is_open and self._stage.height() < _ROOM_FOR_DRAWER:
            self._stage.drawer.toggle()
        panel.setVisible(is_open)
        self._on_presenting()

    def present(self) -> None:
        """Begin the presentation, or end it."""
        if not (self.presenter.is_on or self.is_open):
            self.toggle()
        self.presenter.toggle()

    def _on_presenting(self) -> None:
        self._stage.player.setVisible(not (self.presenter.is_on and self.is_open))
        for shortcut in self._clicker:
            shortcut.setEnabled(self.is_open or self.presenter.is_on)
        if self.is_open:
            width = self.controls.panel.set_scale(self.presenter.scale)
            self.area.setSizes([self.area.width() - width - self.area.handleWidth(), width])
        self.changed.emit()

    def _on_script(self, names: list[str], is_chosen: bool) -> None:
        if self._topic and is_chosen:
            self._choose(names[-1])
        elif self._topic and self._topic.algorithm in names:
            self._choose(self._topic.algorithm)

    def open_script(self) -> None:
        self._scripts.choose()

    # What the window asks before it asks the mode.

    def step(self, direction: int, unit: str = "") -> None:
        """By a "LINE", a "VERTEX" or a "PHASE"; by default, as the panel says."""
        if (lecture := self.lecture) and lecture.scene:
            lecture.step(direction, unit)
        else:
            (self._stage.player.step_forward if direction > 0 else self._stage.player.step_back)()

    @property
    def hint(self) -> str:
        return self.lecture.hint if self.lecture and not self._editor.is_editing else ""

    def clicked(self, pick: Pick) -> bool:
        return bool(self.lecture and self.lecture.clicked(pick))

    def describe(self, pick: Pick) -> str:
        return self.lecture.describe(pick) if self.lecture else ""

    def menu(self, pick: Pick) -> list[Remedy]:
        return self.lecture.menu(pick) if self.lecture else []

    def exports(self) -> "list[StepsExport]":
        return self.controls.exports() if self.is_open else []
