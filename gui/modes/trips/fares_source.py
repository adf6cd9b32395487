"""Where the fares come from: it tells of them, opens a file of them, and takes their rates."""

from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path
from types import SimpleNamespace

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFrame, QMenu, QToolButton, QWidget

from routescope.core.errors import RoutescopeError
from routescope.core.formats.reports.writing import write_table
from routescope.core.formats.tables import TableError, TableOptions
from routescope.core.trips.inputs import FARES, RATES, Traveller
from routescope.core.trips.io.sources import remembered_fares
from routescope.core.trips.moments import day_text, spoken
from routescope.gui.dialogs.files import choose_file, choose_target
from routescope.gui.modes.trips.view import Supply
from routescope.gui.shell.jobs import JobRunner
from routescope.gui.tables.choosers import READ_SUFFIXES
from routescope.gui.tables.import_dialog import ImportDialog
from routescope.gui.widgets.basics import ElidedLabel, clear, column, plain_tip, row, tool_button
from routescope.gui.widgets.form import Form

_LANE = "trips fares"
_MOST_RATES = 40


class FaresSource(QFrame):
    opened = Signal(object, str, object)  # the fares, their file, and the options that read it
    generation_wanted = Signal()
    world_wanted = Signal()
    failed = Signal(object)

    def __init__(self, jobs: JobRunner) -> None:
        super().__init__()
        self._jobs = jobs
        self.dialog: ImportDialog | None = None
        self.setProperty("kind", "bubble")
        self.setAccessibleName("Fares")
        self.title, self.detail = ElidedLabel("figure"), ElidedLabel("small")
        self.open_button = tool_button("Open fares…", self.choose, "folder-open", "link")
        self.more = tool_button("More about fares", None, "ellipsis")
        menu = QMenu(self)
        self._generate = menu.addAction("Generate fares on the air map", self.generation_wanted.emit)
        menu.addAction("Load the example round the world", self.world_wanted.emit)
        menu.addAction("Save a template…", self._save_template)
        self.more.setMenu(menu)
        self.more.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        heading = row(self.title, self.open_button, self.more, spacing=2)
        heading.setStretch(0, 1)
        self.setLayout(column(heading, self.detail, spacing=0, margins=(10, 2, 4, 7)))

    def show_source(self, inputs: Traveller, supply: Supply | None) -> None:
        is_generated = inputs.generated is not None and not inputs.fares_file
        title = "Generated fares" if is_generated else Path(inputs.fares_file).name or "No fares yet"
        lines = [
            supply.description if supply else "" if inputs.fares_file else "A table, or a challenge file"
        ]
        if supply and supply.days:
            first, last = (spoken(day_text(supply.days[at], supply.dated), year=True) for at in (0, -1))
            lines.append(f"From {first} to {last}")
        self.title.setText(title)
        self.detail.setText(lines[0])
        self.setToolTip(plain_tip("\n".join(filter(None, [inputs.fares_file, *lines]))))
        self._generate.setEnabled(not is_generated)

    def choose(self) -> None:
        if path := choose_file(self, "Open fares", "Fares", (*READ_SUFFIXES, ".zip", ".gz")):
            self.open(path, TableOptions())

    def open(self, path: Path, options: TableOptions) -> None:
        file = str(path.resolve())
        self._jobs.start(
            _LANE,
            partial(remembered_fares, file, options),
            lambda fares: self.opened.emit(fares, file, options),
            partial(self._on_failure, path, options),
            "Reading the fares",
        )

    def _on_failure(self, path: Path, options: TableOptions, error: RoutescopeError) -> None:
        """What the file leaves open, such as its columns or the order of its dates, the preview settles."""
        if not (isinstance(error, TableError) and error.option and options == TableOptions()):
            self.failed.emit(error)
            return
        self.dialog = dialog = ImportDialog(path, FARES, partial(self._jobs.start, _LANE), parent=self)
        dialog.takes_good_rows = False
        dialog.imported.connect(lambda: self.open(path, dialog.options))
        dialog.finished.connect(dialog.deleteLater)
        dialog.open()

    def _save_template(self) -> None:
        if path := choose_target(self, "Save a template of fares", "fares template", (".csv", ".xlsx")):
            self._jobs.start(
                f"export {path}",
                lambda _: write_table(path, FARES, FARES.examples),
                lambda _: None,
                self.failed.emit,
            )


class Rates(QWidget):
    """A rate for each currency of the fares but one. It shows only where they have several."""

    edited = Signal(str, object)  # a currency, and its rate or None

    def __init__(self) -> None:
        super().__init__()
        self.form, self._names, self._layout = Form(), list[str](), column()
        self.setLayout(self._layout)
        self.hide()

    def show_rates(self, currencies: Sequence[str], rates: Mapping[str, float]) -> None:
        """The plan is in the commonest currency that has no rate."""
        own = next((name for name in currencies if name not in rates), "")
        names = [name for name in currencies if name != own][:_MOST_RATES]
        if names != self._names:
            clear(self._layout)
            self.form, self._names = Form(), names
            for at, name in enumerate(names):
                self.form.number(
                    f"rate{at}", f"1 {name} is worth", 0, RATES[1], own, 7, 0.01, none="Give a rate"
                )
            self.form.edited.connect(
                lambda path, rate: self.edited.emit(names[int(path.removeprefix("rate"))], rate)
            )
            self._layout.addWidget(self.form)
        self.form.show_values(
            SimpleNamespace(**{f"rate{at}": rates.get(name) for at, name in enumerate(names)})
        )
        self.setVisible(bool(names))
