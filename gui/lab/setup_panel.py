"""The left side of the lab: the job, its methods, and how much to run."""

from dataclasses import dataclass

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QLineEdit, QWidget

from routescope.core.errors import InputError
from routescope.core.lab.experiment import Experiment
from routescope.core.lab.jobs import JOBS
from routescope.core.lab.setup import MOST_SEEDS, Setup, parse_sizes
from routescope.gui.widgets.basics import (
    boxed,
    clear,
    column,
    label,
    plain_tip,
    plain_title,
    row,
    section,
    tool_button,
)
from routescope.gui.widgets.choices import Chips
from routescope.gui.widgets.form import Form, with_value

_SIZES_TIP = "Numbers such as 4, 6, 8; a range in steps, 10-50+10; or one that doubles, 10-160x2."


@dataclass
class _Draft:
    """What was chosen for a job, kept while another is shown."""

    methods: set[str]
    sizes: str


class SetupPanel(QWidget):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.jobs = Chips("Job", {name: job.title for name, job in JOBS.items()})
        self.boxes: dict[str, QCheckBox] = {}
        self.all_button = tool_button("None", self._toggle_all, kind="link")
        self.sizes = QLineEdit()
        self.sizes.setAccessibleName("Sizes")
        self.sizes.setToolTip(plain_tip(_SIZES_TIP))
        self.sizes.textEdited.connect(self._on_edit)
        self.on_map = QCheckBox("On pieces of the open map")
        self.on_map.setToolTip(
            plain_tip("Otherwise on generated towns, which can be as large as the growth needs to show.")
        )
        self.form = _limits_form()
        self.form.edited.connect(self._on_limit)
        self._limits = Setup()
        self.form.show_values(self._limits)
        self._drafts: dict[str, _Draft] = {}
        self._methods, self._sizes_title = column(spacing=6), label("Sizes", "heading")
        methods = column(row(label("Methods", "heading"), None, self.all_button), self._methods, spacing=2)
        self._choices = boxed(
            column(
                methods, column(self._sizes_title, self.sizes, self.on_map, self.form, spacing=6), spacing=14
            )
        )
        self.setLayout(
            column(section("Job", self.jobs), self._choices, None, spacing=10, margins=(16, 14, 16, 8))
        )
        self._choices.hide()

    def await_job(self, job: str) -> None:
        """The job's methods are still being imported."""
        self.jobs.set_value(job)
        self._choices.setEnabled(False)

    def show_job(self, job: str, experiment: Experiment) -> None:
        fresh = _Draft(set(experiment.methods), ", ".join(map(str, experiment.sizes)))
        draft = self._drafts.setdefault(job, fresh)
        clear(self._methods)
        self.boxes = {}
        previous: QWidget = self.all_button
        for name, method in experiment.methods.items():
            self.boxes[name] = box = QCheckBox(plain_title(method.title))
            box.setChecked(name in draft.methods)
            box.setToolTip(plain_tip(getattr(method, "explanation", "")))
            box.clicked.connect(self._on_edit)
            self._methods.addWidget(box)
            self.setTabOrder(previous, box)
            previous = box
        self._sizes_title.setText(f"Sizes ({experiment.size_label})".upper())
        self.sizes.setText(draft.sizes)
        self.sizes.setCursorPosition(0)
        self.on_map.setVisible(job == "route")
        self._choices.setEnabled(True)
        self._choices.show()
        self._on_edit()

    def read(self) -> Setup:
        """Raises `InputError` with what is missing."""
        for field in self.form.fields.values():
            field.interpretText()  # a button that takes no focus leaves a typed number unread
        if not (methods := tuple(name for name, box in self.boxes.items() if box.isChecked())):
            raise InputError("Choose at least one method.")
        limits, sizes = self._limits, parse_sizes(self.sizes.text())
        return Setup(self.jobs.value, methods, sizes, limits.seeds, limits.time_limit_s, limits.give_up_s)

    def _toggle_all(self) -> None:
        were_all = all(box.isChecked() for box in self.boxes.values())
        for box in self.boxes.values():
            box.setChecked(not were_all)
        self._on_edit()

    def _on_edit(self) -> None:
        chosen = {name for name, box in self.boxes.items() if box.isChecked()}
        self._drafts[self.jobs.value] = _Draft(chosen, self.sizes.text())
        self.all_button.setText("None" if len(chosen) == len(self.boxes) else "All")
        self.all_button.setAccessibleName(f"Choose {self.all_button.text().lower()} of the methods")
        self.changed.emit()

    def _on_limit(self, path: str, value: object) -> None:
        self._limits = with_value(self._limits, path, value)
        self.changed.emit()


def _limits_form() -> Form:
    form = Form()
    form.number("seeds", "Seeds", 1, MOST_SEEDS, tip="How many problems of each size are generated.")
    form.number(
        "time_limit_s", "Time limit", 0, 3600, "s", 2, 0.5, none="None",
        tip="With a limit, methods that keep improving use all of it, and can be compared on equal terms. "
        "Without one, each takes the time that it sees fit.",
    )  # fmt: skip
    form.number(
        "give_up_s", "Give up after", 0.1, 3600, "s", 1,
        tip="A run is stopped this long after its time limit, or else its start. "
        "A method that had no answer by then is spared the larger sizes.",
    )  # fmt: skip
    return form
