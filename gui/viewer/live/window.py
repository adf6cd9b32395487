"""The window in which a program draws: its canvas, the player, and what GraphViewer lacks."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QSize, Qt, QTimer, Signal
from PySide6.QtGui import QCloseEvent, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QLineEdit, QMainWindow, QMenu, QToolButton

from routescope.core import wording
from routescope.core.errors import CancelledError, RoutescopeError
from routescope.core.recordings.feed import Feed
from routescope.core.recordings.writing import RECORDING_SUFFIX
from routescope.gui import theme
from routescope.gui.application import themes
from routescope.gui.canvas.snapshot import FILM_SUFFIXES, PICTURE_SUFFIXES
from routescope.gui.dialogs.files import choose_target
from routescope.gui.shell.jobs import JobRunner
from routescope.gui.shell.status_bar import StatusBar
from routescope.gui.viewer.live.canvas import LiveCanvas
from routescope.gui.viewer.live.painter import write_drawing
from routescope.gui.viewer.live.picking import Found, describe, search
from routescope.gui.viewer.live.timeline import Timeline
from routescope.gui.widgets.basics import boxed, column, configured, row, rule, tool_button
from routescope.gui.widgets.notice import Notice

_POLL_MS = 30
_PAN = 80
_EXPORTS = {"Picture": PICTURE_SUFFIXES, "Animation": FILM_SUFFIXES, "Recording": (RECORDING_SUFFIX,)}
_QUESTIONS = {"vertex": "click a vertex", "edge": "click an edge", "key": "press a key"}
_PANS = {Qt.Key.Key_Left: (1, 0), Qt.Key.Key_Right: (-1, 0), Qt.Key.Key_Up: (0, 1), Qt.Key.Key_Down: (0, -1)}


class LiveWindow(QMainWindow):
    closed = Signal()

    def __init__(self, feed: Feed) -> None:
        super().__init__()
        self.feed, self.jobs = feed, JobRunner(self)
        self.canvas = canvas = LiveCanvas(feed.recording, self.jobs, QSize(*feed.hello.size))
        self.timeline, self.status = Timeline(feed.recording, canvas), StatusBar(self.jobs)
        self.notice = Notice(closable=True)
        self._told: tuple[int, list[str]] = 0, []
        self._searched = "", 0
        self.search = configured(QLineEdit(), placeholderText="Find an id or a label", minimumWidth=180)
        self.search.setAccessibleName("Find an id or a label")
        self.search.returnPressed.connect(self._find)
        self.export_button, menu = tool_button("Export", kind="menu"), QMenu(self)
        for title, suffixes in _EXPORTS.items():
            kinds = " ".join(each[1:] for each in suffixes)
            menu.addAction(f"{title}…\t{kinds}").triggered.connect(
                lambda _=False, title=title: self._export(title)
            )
        self.export_button.setMenu(menu)
        self.export_button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        as_map = tool_button("Use as a map", self._use_as_map, "route", "link")
        as_map.setToolTip("Open this graph in Route, to run the built-in algorithms on it")
        fit = tool_button("Show everything", canvas.fit, "maximize")
        bar = row(self.search, fit, None, as_map, self.export_button, margins=(8, 6, 8, 6))
        whole = column(
            bar, rule(), self.notice, canvas, rule(), self.timeline, rule(), self.status, spacing=0
        )
        whole.setStretchFactor(canvas, 1)
        self.setCentralWidget(boxed(whole, "panel"))
        self.setWindowTitle(
            " – ".join(
                filter(None, [feed.hello.title or (feed.file.name if feed.file else ""), "Routescope"])
            )
        )
        self.resize(self.sizeHint().boundedTo(self.screen().availableSize() * 0.95))
        canvas.clicked.connect(self._on_click)
        canvas.setFocus()
        themes().changed.connect(canvas.paint_again)
        self._poller = QTimer(self, interval=_POLL_MS)
        self._poller.timeout.connect(self._poll)
        self._poller.start()
        self._poll()

    def _poll(self) -> None:
        feed = self.feed
        is_running, feed.is_yielding = not feed.has_ended.is_set(), self.canvas.is_moving
        self.timeline.catch_up(is_running and feed.file is None)
        self._tell_problems()
        if feed.asks_for and is_running:
            self.status.set_hint(f"The program waits for you to {_QUESTIONS.get(feed.asks_for, 'click')}.")
        else:
            state = (
                "" if feed.file else "The program is running. " if is_running else "The program has ended. "
            )
            self.status.set_hint(
                f"{state}Drag to pan, and scroll to zoom. The keys , and . step through the frames."
            )
        if feed.wants_closing:
            self.close()

    def _tell_problems(self) -> None:
        count, missing = now = self.feed.problem_count, self.canvas.shown.missing if self.canvas.shown else []
        if now != self._told and (self.feed.problems or missing):
            self._told = now
            lines = [f"Line {each.line}: {each.cause}" for each in self.feed.problems[:3]]
            passed = [f"{wording.count(count, 'line')} could not be used.", *lines] if count else []
            lost = [f"Cannot be read: {wording.listing(missing[:3])}."] if missing else []
            self.notice.tell("\n".join([*passed, *lost]), "warning")

    def _on_click(self, found: Found) -> None:
        assert self.canvas.shown
        scene, projection = self.canvas.shown.figure.scene, self.canvas.shown.figure.projection
        facts: dict[str, Any] = {"x": found.world[0], "y": projection.map_y(found.world[1])}
        if found.vertex is not None:
            facts["vertex"] = scene.vertices.id(found.vertex)
        if found.edge is not None:
            facts["edge"] = scene.edges.id(found.edge)
        self._answer("click", facts)

    def _answer(self, event: str, facts: dict[str, Any]) -> None:
        if self.feed.asks_for in facts:
            self.feed.asks_for = ""
        self.feed.reply(event, **facts)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, canvas, player = Qt.Key(event.key()), self.canvas, self.timeline.player
        if event.matches(QKeySequence.StandardKey.Find):
            self.search.setFocus(Qt.FocusReason.ShortcutFocusReason)
        if not canvas.hasFocus() and self.search.hasFocus():
            return
        own: dict[str, Callable[[], object]] = {
            " ": self.timeline.toggle,
            ",": player.step_back,
            ".": player.step_forward,
            "[": player.rewind,
            "]": player.skip,
            "+": partial(canvas.zoom_by, 1.5),
            "-": partial(canvas.zoom_by, 1 / 1.5),
            "0": canvas.fit,
        }
        if self.feed.asks_for != "key" and key in _PANS:
            canvas.move_to(canvas.view.panned(*(_PAN * each for each in _PANS[key])))
        elif self.feed.asks_for != "key" and event.text() in own:
            own[event.text()]()
        if key not in (Qt.Key.Key_Shift, Qt.Key.Key_Control, Qt.Key.Key_Alt, Qt.Key.Key_Meta):
            is_letter = event.text().isprintable() and event.text().strip()
            self._answer("key", {"key": event.text() if is_letter else QKeySequence(key).toString()})

    def _find(self) -> None:
        """Enter again goes to the next match."""
        text, canvas = self.search.text(), self.canvas
        if (shown := canvas.shown) is None:
            return

        def show(matches: list[Found]) -> None:
            self._searched = text, self._searched[1] + 1 if text == self._searched[0] else 0
            canvas.marked = found = matches[(turn := self._searched[1] % len(matches))] if matches else None
            if found is None:
                self.status.tell(f"Nothing has the id or the label {text}.")
                return
            canvas.move_to(replace(canvas.view, x=found.world[0], y=found.world[1]))
            canvas.bubble.tell(describe(shown.figure.scene, found), canvas.rect().center())
            self.status.tell(f"Match {turn + 1} of {len(matches)}.")

        self.jobs.start("search", lambda _: search(shown.figure, text), show)

    def _export(self, title: str) -> None:
        if path := choose_target(self, f"Export: {title.lower()}", title.lower(), _EXPORTS[title]):
            self.export(path)

    def export(self, path: Path) -> None:
        write = partial(
            write_drawing, path, self.feed.recording, self.canvas.position, self.canvas.view, theme.current()
        )
        self.jobs.start(
            "export", write, lambda _: self.status.tell(f"Wrote {path}"), self._complain, "Writing", True
        )

    def _use_as_map(self) -> None:
        from routescope.gui.viewer.live.handover import exhibit_of
        from routescope.gui.viewer.windows import open_window

        if shown := self.canvas.shown:
            work = partial(exhibit_of, shown.painter.scene, self.feed.hello.title)
            self.jobs.start(
                "map", work, lambda made: open_window(*made, wait=False), self._complain, "Making the map"
            )

    def _complain(self, error: RoutescopeError) -> None:
        if not isinstance(error, CancelledError):
            self.notice.tell(error.plain)

    def closeEvent(self, event: QCloseEvent) -> None:
        self._poller.stop()
        self.timeline.player.load(None)
        self.feed.is_yielding = False
        self.feed.reply("closed")
        self.jobs.close(wait_for=())
        self.closed.emit()
