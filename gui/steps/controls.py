"""The panel's menus and buttons: choosing the algorithm, the exports, and Check."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from routescope.core.monitor import Monitor
from routescope.core.paths.searches.algorithms import ALGORITHMS
from routescope.core.steps.catalogue import LESSONS
from routescope.core.steps.own.checking import GOAL, START, Findings
from routescope.core.steps.writing import TABLE_SUFFIXES, write_trace_table
from routescope.gui import theme
from routescope.gui.editor.editor import Editor
from routescope.gui.shell.jobs import JobRunner
from routescope.gui.shell.stage import Stage
from routescope.gui.steps.lecture import Lecture
from routescope.gui.steps.panel import StepsPanel
from routescope.gui.steps.scripts import Scripts
from routescope.gui.steps.slides import write_slides
from routescope.gui.widgets.basics import plain_title

StepsExport = tuple[str, Sequence[str], Callable[[Path, Monitor], object]]  # as a mode's `Export`


class Controls(QObject):
    chosen = Signal(str)  # an algorithm that the mode should take up

    def __init__(
        self, stage: Stage, jobs: JobRunner, scripts: Scripts, editor: Editor, export: Callable[..., object]
    ) -> None:
        super().__init__(stage)
        self._scripts, self._editor, self._export = scripts, editor, export
        self.panel = panel = StepsPanel()
        self.lecture = Lecture(stage, jobs, panel)
        self.lecture.changed.connect(self._show_state)
        panel.chooser.menu().aboutToShow.connect(self._list_algorithms)
        panel.export_button.menu().aboutToShow.connect(self._list_exports)
        panel.check_button.clicked.connect(self._check)
        self._show_state()

    def _show_state(self) -> None:
        lecture = self.lecture
        known = LESSONS.get(lecture.algorithm) or ALGORITHMS.get(lecture.algorithm)
        self.panel.set_title(
            lecture.scene.timeline.lesson.title if lecture.scene else known.title if known else "Steps"
        )
        self.panel.check_button.setVisible(getattr(known, "is_custom", False))
        self.panel.export_button.setEnabled(lecture.scene is not None)

    def _list_algorithms(self) -> None:
        menu, topic = self.panel.chooser.menu(), self.lecture.topic
        menu.clear()
        for family in topic.families if topic else ():
            titles = {name: each.title for name, each in LESSONS.items() if each.family == family}
            if family == "Your own":
                titles = {name: each.title for name, each in ALGORITHMS.items() if each.is_custom}
            menu.addSeparator()
            for name, title in titles.items():
                entry = menu.addAction(plain_title(title) + f"\t{family}" * (name == next(iter(titles))))
                entry.setCheckable(True)
                entry.setChecked(title == self.panel.title)
                entry.triggered.connect(lambda _=False, name=name: self.choose(name))
            if family == "Your own":
                menu.addAction("Open your own algorithm…").triggered.connect(self._scripts.choose)

    def choose(self, name: str) -> None:
        topic = self.lecture.topic
        if topic and name in topic.choices and name != topic.algorithm:
            self.lecture.next_opening = "begin"
            self.chosen.emit(name)
        else:
            self.lecture.tell(name)

    def exports(self) -> list[StepsExport]:
        """A slide is made for each line, vertex or phase, as the panel steps."""
        if (scene := self.lecture.scene) is None:
            return []
        timeline, unit, colours = scene.timeline, self.lecture.unit, theme.current()

        def slides(path: Path, monitor: Monitor) -> str:
            written = write_slides(path, timeline.whole(monitor), unit, monitor, colours)
            return f"Wrote {written[0]}" + f" to {written[-1].name}" * (len(written) > 1)

        def table(path: Path, monitor: Monitor) -> None:
            write_trace_table(path, timeline.whole(monitor), monitor)

        each = unit.name.lower()
        return [
            (f"Slides, one for each {each}", (".pdf", ".svg", ".png"), slides),
            (f"Slow animation, by {each}", (".gif",), slides),
            ("Trace table", TABLE_SUFFIXES, table),
        ]

    def _list_exports(self) -> None:
        (menu := self.panel.export_button.menu()).clear()
        for title, suffixes, write in self.exports():
            action = partial(self._export, title, suffixes, lambda write=write: write)
            kinds = " ".join(suffix[1:] for suffix in suffixes)
            menu.addAction(f"{title}…\t{kinds}").triggered.connect(lambda _=False, action=action: action())

    def _check(self) -> None:
        self._scripts.check(name := self.lecture.algorithm, partial(self._tell_findings, name))

    def _tell_findings(self, name: str, found: Findings) -> None:
        def show() -> None:
            assert found.graph
            self.lecture.next_opening = "fault"
            self._editor.open(found.graph, START, GOAL, name)

        remedies = [("Show it on that graph", show)] if found.graph and not found.is_endless else []
        self.panel.notice.tell(str(found), "info" if found.passed else "warning", remedies)
