"""The editor: it makes new graphs and grids, and gives the mouse and the keys to the pen or the brush."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QEvent, QObject, QPointF, Qt, Signal
from PySide6.QtGui import (
    QGuiApplication,
    QKeyEvent,
    QKeySequence,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QShortcut,
)
from PySide6.QtWidgets import QDialog, QWidget

from routescope.core.errors import CancelledError, RoutescopeError
from routescope.core.graph.grid import Grid
from routescope.core.messages import plain_text
from routescope.core.monitor import Monitor
from routescope.core.sketches import editing
from routescope.core.sketches.drawn import drawn_of
from routescope.core.sketches.gallery import Example
from routescope.core.sketches.sketch import Sketch, is_editable, sketch_of
from routescope.gui.editor.bar import EditorBar
from routescope.gui.editor.brush import Brush
from routescope.gui.editor.pen import Pen
from routescope.gui.editor.sheet import Drawn, Sheet
from routescope.gui.editor.tool import Tool
from routescope.gui.shell.jobs import JobRunner
from routescope.gui.shell.session import Session
from routescope.gui.shell.stage import Stage
from routescope.gui.widgets.notice import Remedy

_HINT = "Drag the pins to move the start and the goal. Right-click for more. Ctrl+Z undoes an edit."
_NEW_GRID = 41, 25  # odd, so that a maze fills it
_NEW_ENDS = "6,12", "34,12"


class _Overlay(QWidget):
    """A clear sheet over the map, for the tool to paint on."""

    def __init__(self, canvas: QWidget, paint: Callable[[QPainter], None]) -> None:
        super().__init__(canvas)
        self._paint = paint
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.lower()
        self.hide()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            self._paint(painter)


class Editor(QObject):
    changed = Signal()  # editing has begun or ended, or the brush has a new preview
    opening = Signal(bool)  # the next edit needs the Route mode; and whether its search is to be played
    explaining = Signal(str)  # the algorithm whose steps should open on the graph that is about to show
    hint_changed = Signal()

    def __init__(self, session: Session, stage: Stage, jobs: JobRunner) -> None:
        super().__init__(stage)
        self._session, self._stage, self._jobs = session, stage, jobs
        self.sheet = sheet = Sheet(session, stage, jobs)
        self.pen, self.brush = Pen(sheet), Brush(sheet)
        self.bar = EditorBar(sheet, self.brush, self.paste)
        self._overlay = _Overlay(stage.canvas, self._paint)
        self._is_active = self._is_switched_on = self._is_dragging = self._is_listening = False
        self._told: tuple[object, ...] = ()
        stage.add_bar(self.bar)
        self.bar.toggled.connect(self.set_editing)
        self.bar.resized.connect(self._show)
        sheet.changed.connect(self._show)
        sheet.refused.connect(self.bar.complain)
        session.changed.connect(self._follow)
        stage.map_shown.connect(self._follow)
        stage.canvas.resized.connect(lambda: self._overlay.resize(stage.canvas.size()))
        self._paste_key = QShortcut(QKeySequence(QKeySequence.StandardKey.Paste), stage.canvas)
        self._paste_key.setContext(Qt.ShortcutContext.WidgetShortcut)
        self._paste_key.activated.connect(self.paste)

    @property
    def is_editing(self) -> bool:
        return self._is_active and self._is_switched_on and self.sheet.drawn is not None

    @property
    def tool(self) -> Tool:
        return self.brush if isinstance(self.sheet.drawn, Grid) else self.pen

    @property
    def hint(self) -> str:
        """For the status bar: the tool's own, if the bar has no room for it."""
        return _HINT if self.bar.words.text() else self.tool.hint

    @property
    def can_edit(self) -> bool:
        map = self._session.map
        return bool(self.sheet.drawn or (map and (map.grid or is_editable(map))))

    def set_active(self, is_active: bool) -> None:
        """It shows and listens only in the Route mode."""
        self._is_active = is_active
        self._paste_key.setEnabled(is_active)
        self._put_down()

    def set_editing(self, is_editing: bool) -> None:
        """A map from a file is copied into the project first, so the file never changes."""
        map = self._session.map
        if is_editing and self.sheet.drawn is None and map:
            try:
                self.sheet.commit(drawn_of(map), f"Edit {map.name}", fit=map.is_geographic)
            except RoutescopeError as error:
                self._complain(error)
        self._is_switched_on = is_editing and self.sheet.drawn is not None
        self._put_down()
        self._stage.canvas.setFocus()

    # Other graphs and grids.

    def edit_map(self) -> None:
        self.opening.emit(False)
        self.set_editing(True)

    def new_graph(self) -> None:
        self._begin(Sketch(), "New graph", True)

    def new_grid(self) -> None:
        self._begin(Grid().resized(*_NEW_GRID), "New grid", True, *_NEW_ENDS)

    def open(self, sketch: Sketch, start: str, goal: str, algorithm: str = "") -> None:
        """Show a graph, and play the search between the vertices with these ids."""
        self._begin(sketch, f"Open {sketch.name}", False, start, goal, algorithm)

    def open_example(self, example: Example) -> None:
        self.open(example.captioned, example.start, example.goal, example.algorithm)
        if example.explained:
            self.explaining.emit(example.explained)

    def show_gallery(self) -> QDialog:
        from routescope.gui.editor.gallery import GalleryDialog

        def choose(make: Callable[[], Example]) -> None:
            self._jobs.start("open", lambda _: make(), self.open_example, self._complain, "Making the graph")

        dialog = GalleryDialog(self._stage.window(), choose)
        dialog.open()
        return dialog

    def _begin(self, drawn: Drawn, description: str, to_edit: bool, *route: str) -> None:
        self._jobs.drop("open")
        self._stage.notice.dismiss()
        self.opening.emit(not to_edit)
        self.sheet.begin(drawn, description, *route)
        self.set_editing(to_edit)

    def paste(self) -> None:
        """The clipboard's edge list or matrix joins the graph that is being edited, or is a new graph."""
        text = QGuiApplication.clipboard().text()
        onto = self._session.document.map.graph if self.is_editing else None

        def work(monitor: Monitor) -> tuple[Sketch, tuple[str, ...]]:
            from routescope.core.formats.maps.graphs.texts import read_pasted_graph

            map = read_pasted_graph(text)
            return editing.merge(onto or Sketch("Pasted graph"), sketch_of(map)), map.warnings

        def done(found: tuple[Sketch, tuple[str, ...]]) -> None:
            if onto and onto == self.sheet.drawn:
                self.sheet.commit(found[0], "Paste a graph", fit=True)
            else:
                self._begin(found[0], "Paste a graph", True)
            self._stage.notice.tell(" ".join(map(plain_text, found[1])), "info")

        self._jobs.start(
            "open", work, done, partial(self._complain, "Nothing was pasted. "), "Reading the graph"
        )

    def _complain(self, *said: object) -> None:
        if not isinstance(said[-1], CancelledError):
            self._stage.notice.tell("".join(map(plain_text, said)))

    # The mouse and the keys.

    @property
    def _has_mouse(self) -> bool:
        """The tools that close things take the mouse from the markers, and from the editor too."""
        return self.is_editing and self.sheet.is_ready and self._stage.canvas.markers_respond

    def menu(self, x: float, y: float) -> list[Remedy]:
        return self.tool.menu(self.sheet.to_screen(x, y)) if self._has_mouse else []

    def delete_selected(self) -> None:
        if self._has_mouse:
            self.tool.delete()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QMouseEvent):
            return self._has_mouse and self._on_mouse(event)
        if not isinstance(event, QKeyEvent) or event.type() == QEvent.Type.KeyRelease:
            return False
        if not (self._has_mouse and self.tool.wants(event)):
            return False
        if event.type() == QEvent.Type.KeyPress:
            self.tool.type(event)
        event.accept()
        return True

    def _on_mouse(self, event: QMouseEvent) -> bool:
        at, kind, tool = QPointF(event.position()), event.type(), self.tool
        was_dragging = self._is_dragging
        if kind == QEvent.Type.MouseMove:
            if was_dragging and event.buttons() & Qt.MouseButton.LeftButton:
                tool.move(at)
            elif not event.buttons() and not tool.is_on_pin(at):  # details would be in the way
                self._stage.canvas.bubble.hide()
                self._stage.canvas.setCursor(Qt.CursorShape.CrossCursor)
                return True
        elif event.button() != Qt.MouseButton.LeftButton:
            return False
        elif kind == QEvent.Type.MouseButtonRelease:
            self._is_dragging = False
            tool.release(at)
        elif kind == QEvent.Type.MouseButtonDblClick and tool.double_click(at):
            return True
        else:
            self._stage.canvas.setFocus()
            self._stage.canvas.bubble.hide()
            self._is_dragging = tool.press(at, bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier))
            was_dragging = False
        if is_taken := was_dragging or self._is_dragging:
            self._overlay.update()
        return is_taken

    # What shows.

    def _put_down(self) -> None:
        self._is_dragging = False
        for tool in (self.pen, self.brush):
            tool.put_down()

    def _follow(self) -> None:
        drawn = self.sheet.drawn
        # There is nothing to do on a blank sheet but to draw.
        self._is_switched_on = drawn is not None and (self._is_switched_on or drawn == Sketch())
        for tool in (self.pen, self.brush):
            tool.follow()
        self._show()

    def _show(self) -> None:
        drawn, map, canvas, is_editing = (
            self.sheet.drawn,
            self._session.map,
            self._stage.canvas,
            self.is_editing,
        )
        self.bar.setVisible(self._is_active and bool(drawn or (map and map.is_abstract and self.can_edit)))
        self.bar.show_state(drawn, is_editing)
        lesson = drawn.lesson if isinstance(drawn, Sketch) else ""
        self.bar.say(self.tool.hint if is_editing else lesson, "small" if is_editing else "")
        self.hint_changed.emit()
        self._overlay.setVisible(is_editing)
        self._overlay.update()
        if is_editing != self._is_listening:  # every frame's events would pass through the filter
            self._is_listening = is_editing
            (canvas.installEventFilter if is_editing else canvas.removeEventFilter)(self)
        if (told := (is_editing, self.brush.preview)) != self._told:
            self._told = told
            self.changed.emit()

    def _paint(self, painter: QPainter) -> None:
        if self.sheet.is_ready:
            self.tool.paint(painter)
