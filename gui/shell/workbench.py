"""The inside of the window: the session, the stage and the modes, and the actions that go to them."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import asdict
from functools import partial
from pathlib import Path

from PySide6.QtCore import QPoint, Qt, Signal
from PySide6.QtGui import QGuiApplication, QKeySequence, QShortcut
from PySide6.QtWidgets import QMainWindow, QMenu, QStackedWidget, QWidget

from routescope.core.errors import CancelledError, RoutescopeError
from routescope.core.formats.maps.bundled import BUNDLED_MAPS
from routescope.core.monitor import Monitor
from routescope.core.project.document import MapReference, Project
from routescope.core.project.storage import is_project
from routescope.gui.application import themes
from routescope.gui.canvas.input.picking import Pick
from routescope.gui.canvas.layers import Layers
from routescope.gui.dialogs.files import choose_target
from routescope.gui.modes.base import PANEL_WIDTH, Host, Mode
from routescope.gui.modes.catalogue import ALL_MODES, mode_class
from routescope.gui.shell.closure_tools import POINTER, ClosureTools
from routescope.gui.shell.jobs import JobRunner
from routescope.gui.shell.map_files import MapFiles
from routescope.gui.shell.map_search import MapSearch
from routescope.gui.shell.project_files import ProjectFiles, remember_file
from routescope.gui.shell.session import Session
from routescope.gui.shell.stage import Stage
from routescope.gui.shell.status_bar import StatusBar
from routescope.gui.shell.top_bar import TopBar
from routescope.gui.steps.guide import Guide
from routescope.gui.widgets.basics import boxed, column, plain_title, row, rule
from routescope.gui.widgets.focus import order_tabs

Writer = Callable[[Path, Monitor], object]
_FIRST_HINT = "Ctrl+K finds any command, algorithm, example or place. F1 opens the manual."
TOUR_SUFFIXES = (".tsp", ".atsp", ".tsp.gz", ".atsp.gz")


class Workbench(QMainWindow):
    interrupted = Signal()  # the user takes over from whatever runs by itself

    def __init__(self) -> None:
        super().__init__()
        self.jobs = JobRunner(self)
        self.session = Session(self.jobs, self)
        self.stage = Stage(self.jobs)
        self.mode: Mode | None = None
        self.modes: dict[str, Mode] = {}
        self._mode_key = "route"  # of the mode that shows, or is on its way
        self._awaited: tuple[str, Callable[[Mode], object]] | None = None  # see `in_mode`
        self.session.changed.connect(self._refresh)
        self.tools = ClosureTools(self.session, self.stage)
        self.maps = MapFiles(self.session, self.stage, self.jobs)
        self._host = Host(self.jobs, self.session, self.stage, self.maps.open, self.set_mode, self.plan_in)
        self.editor = self._host.editor
        self.editor.opening.connect(lambda: self.set_mode("route"))
        self.projects = ProjectFiles(self.jobs, self.session, self.stage, self.project)
        self.bar = TopBar(self.session, MapSearch(self.jobs, self.stage), self.show_lab)
        self.status = StatusBar(self.jobs)
        self.guide = Guide(self.stage, self.jobs, self.editor, self.export)
        self.guide.changed.connect(self._show_hint)
        self._panels = QStackedWidget()
        self._panels.setFixedWidth(PANEL_WIDTH)
        self._divider = rule(vertical=True)
        middle = row(self._panels, self._divider, self.guide.area, spacing=0)
        self.setCentralWidget(
            boxed(whole := column(self.bar, rule(), middle, rule(), self.status, spacing=0), "panel")
        )
        whole.setStretchFactor(middle, 1)
        self.stage.canvas.placeholder = "Opening the map…"
        self.stage.canvas.setFocus()
        self._connect()
        self._show_title()
        self.set_mode("route")

    def _connect(self) -> None:
        canvas = self.stage.canvas
        canvas.clicked.connect(self._on_click)
        canvas.dragged.connect(self._on_drag)
        canvas.menu_requested.connect(self._show_context_menu)
        canvas.describe = self._describe
        delete = QShortcut(canvas)
        delete.setKeys(
            [QKeySequence(Qt.Key.Key_Delete), QKeySequence(Qt.Key.Key_Backspace)]
        )  # a Mac has only this
        delete.setContext(Qt.ShortcutContext.WidgetShortcut)
        delete.activated.connect(lambda: self.mode.delete_selected() if self.mode else None)
        self.bar.modes.chosen.connect(self.set_mode)
        self.bar.menu_shown.connect(self.interrupted)
        self.tools.changed.connect(self._show_hint)
        self.maps.opened.connect(remember_file)
        self.projects.changed.connect(self._show_title)
        self.stage.map_shown.connect(self._show_title)
        self.projects.opened.connect(self._take_project)
        self.projects.failed.connect(self.maps.complain)
        self.projects.saved.connect(lambda path: self.status.tell(f"Saved {path}"))
        themes().changed.connect(self._refresh)
        self.stage.awaits_backdrop = self._awaits_backdrop

    def open(self, source: str | Path) -> None:
        """A project, a map's file or folder, or a bundled map's name."""
        self.interrupted.emit()
        if source not in BUNDLED_MAPS and is_project(Path(source)):
            self.projects.open(Path(source))
        elif str(source).lower().endswith(TOUR_SUFFIXES):
            if not self.session.is_started:
                self.maps.open(MapReference().source)
            self.in_mode("tours", lambda mode: mode.dropped(Path(source)))
        else:
            self.maps.open(source)

    def project(self) -> Project:
        return Project(self.session.document, self._mode_key, self.stage.view, asdict(self.stage.layers))

    def _take_project(self, project: Project) -> None:
        self.stage.set_layers(Layers.of(project.layers))
        self.set_mode(project.mode if project.mode in ALL_MODES else "route")
        self.stage.show_view_later(project.view)  # last, or the map that is about to go would take it

    def _awaits_backdrop(self) -> bool:
        return self.mode is None or self.mode.key != self._mode_key or self.mode.awaits_backdrop

    # Modes.

    def _mark_mode(self, key: str) -> None:
        self._mode_key = key
        self.bar.modes.set_value(ALL_MODES[key].under or key)

    def set_mode(self, key: str) -> None:
        if key != self._mode_key:
            self.interrupted.emit()
        if self._awaited and self._awaited[0] != key:
            self._awaited = None
        self._mark_mode(key)
        if key in self.modes:
            self.jobs.drop("mode")
            self._activate(self.modes[key])
        else:
            self.jobs.start(
                "mode",
                lambda _: mode_class(key),
                self._add_mode,
                self._keep_mode,
                f"Loading {ALL_MODES[key].title}",
            )

    def plan_in(self, key: str) -> None:
        def plan(mode: Mode) -> None:
            mode.example_arrives()
            mode.refresh()

        self.in_mode(key, plan)

    def in_mode(self, key: str, action: Callable[[Mode], object]) -> None:
        """Go to a mode, and act once it and its network are there."""
        self._awaited = key, action
        self.set_mode(key)

    def show_map_alone(self, is_alone: bool) -> None:
        for part in (self._panels, self._divider, self.stage.player, self.stage.drawer):
            part.setVisible(not is_alone)
        panes = self.stage.panes
        cards: list[QWidget] = [panes.tools, panes.legend, panes.zoom]
        for card in cards:
            card.hide()
        panes.canvas.cards = [] if is_alone else cards
        panes.place_cards()

    def _keep_mode(self, error: RoutescopeError) -> None:
        if self.mode:
            self._mark_mode(self.mode.key)
        elif isinstance(error, CancelledError):
            self.set_mode(self._mode_key)

    def _add_mode(self, kind: type[Mode]) -> None:
        self.modes[kind.key] = mode = kind(self._host, self)
        mode.hint_changed.connect(self._show_hint)
        mode.topic_changed.connect(self._offer_steps)
        self._panels.addWidget(mode.panel)
        self._activate(mode)

    def _activate(self, mode: Mode) -> None:
        if self.mode is not None and self.mode is not mode:
            self.mode.set_active(False)
        self.mode = mode
        self._panels.setCurrentWidget(mode.panel)
        self.tools.take(POINTER)
        mode.set_active(True)
        self._offer_steps()
        order_tabs([self.bar, mode.panel, self.guide.area, self.status])
        self._refresh()

    def _refresh(self) -> None:
        if self.mode:
            self.session.set_profile(self.mode.profile)
        self.stage.set_styling(self.session.document.styling)
        if network := self.session.network:
            self.stage.set_conditions(network.conditions)
        self.stage.restyle()
        if self.session.is_started:
            for mode in self.modes.values():
                mode.refresh()
        if self._awaited and self.session.network and self.mode and self.mode.key == self._awaited[0]:
            (_, action), self._awaited = self._awaited, None
            action(self.mode)
        self._panels.setEnabled(self.session.is_started)
        self._show_hint()

    def _offer_steps(self) -> None:
        if mode := self.mode:
            self.guide.offer(mode.key, mode.topic, mode.choose_algorithm)

    def _show_hint(self) -> None:
        hint = self.tools.hint or self.guide.hint or (self.mode.hint if self.mode else "")
        self.status.set_hint(_FIRST_HINT if self.projects.is_a_show else hint)

    def _show_title(self) -> None:
        path, map = self.projects.path, self.stage.map or self.session.map
        names = [path.stem if path else "", map.name if map else "", "Routescope"]
        self.setWindowTitle(("• " if self.projects.is_modified else "") + " – ".join(filter(None, names)))

    # The map.

    @property
    def _listener(self) -> Mode | None:
        """The mode, while the map that shows is the one that it works on."""
        return self.mode if self.stage.is_settled else None

    def _on_click(self, pick: Pick) -> None:
        self.interrupted.emit()
        if self.tools.tool != POINTER:
            self.tools.clicked(pick)
        elif (mode := self._listener) and not self.guide.clicked(pick):
            mode.clicked(pick)

    def _on_drag(self, key: Hashable, pick: Pick, finished: bool) -> None:
        if mode := self._listener:
            mode.dragged(key, pick, finished)
        if finished:
            self.session.history.end_gesture()

    def _describe(self, pick: Pick) -> str:
        mode = self._listener if self.tools.tool == POINTER else None
        return (self.guide.describe(pick) or mode.describe(pick)) if mode else ""

    def _show_context_menu(self, pick: Pick, at: QPoint) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        own = self._listener.menu(pick) if self._listener else []
        for entries in (self.guide.menu(pick), own, self.tools.menu(pick)):
            for title, action in entries:
                menu.addAction(plain_title(title)).triggered.connect(lambda _=False, action=action: action())
            menu.addSeparator()
        is_geographic = self.stage.map is not None and self.stage.map.is_geographic
        position = f"{pick.y:.6f},{pick.x:.6f}" if is_geographic else f"{pick.x:.6g},{pick.y:.6g}"
        menu.addAction(f"Copy {position}").triggered.connect(
            lambda: QGuiApplication.clipboard().setText(position)
        )
        menu.popup(at)

    def escape(self) -> None:
        self.interrupted.emit()
        if self.guide.presenter.is_on:
            self.guide.present()
        elif self.tools.tool != POINTER:
            self.tools.take(POINTER)
        else:
            self.jobs.cancel()
            self.bar.search.forget()

    # Files and dialogs.

    def export(self, title: str, suffixes: Sequence[str], prepare: Callable[[], Writer]) -> None:
        stem = " ".join(filter(None, [self.stage.map.name if self.stage.map else "", title.lower()]))
        if path := choose_target(self, f"Export: {title.lower()}", stem, suffixes):
            work = partial(prepare(), path)

            def done(warnings: object) -> None:
                # A writer of several files says itself what it wrote.
                self.status.tell(warnings if isinstance(warnings, str) else f"Wrote {path}")
                if isinstance(warnings, list) and warnings:
                    self.stage.notice.tell("\n".join(warnings), "warning")

            self.jobs.start(
                f"export {path}", work, done, self.maps.complain, f"Writing {path.name}", patient=True
            )

    def show_download(self) -> QWidget:
        from routescope.gui.dialogs.download import DownloadDialog

        dialog = DownloadDialog(self)
        dialog.downloaded.connect(self.open)
        dialog.finished.connect(dialog.deleteLater)
        dialog.open()
        return dialog

    def show_lab(self) -> QWidget:
        from routescope.gui.lab.dialog import LabDialog

        if dialog := self.findChild(LabDialog):  # it is kept, with its results
            dialog.show_job(self.bar.modes.value)
        else:
            dialog = LabDialog(self, lambda: self.session.network, self.bar.modes.value)
        dialog.open()
        return dialog
