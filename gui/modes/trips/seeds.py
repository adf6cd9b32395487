"""The tab in which every method runs with several seeds, as the randomised ones must to be judged."""

from collections.abc import Callable

from PySide6.QtWidgets import QWidget

from routescope.core import wording
from routescope.core.errors import RoutescopeError
from routescope.core.messages import plain_text
from routescope.core.monitor import Monitor
from routescope.core.planning.methods import Effort
from routescope.core.trips.methods import METHODS, Trial, compare
from routescope.core.trips.problem import TripProblem
from routescope.gui.modes.trips.texts import price_cell
from routescope.gui.shell.jobs import JobRunner
from routescope.gui.widgets.basics import ElidedLabel, column, configured, row, tool_button
from routescope.gui.widgets.form import NumberBox
from routescope.gui.widgets.result_table import Cell, ResultTable, Row

_HEADER = ("Method", "Best", "Mean", "Worst", "No trip", "Time a run", "")
_LANE = "trips seeds"


class SeedTrials(QWidget):
    def __init__(self, start: Callable[[], object], jobs: JobRunner) -> None:
        super().__init__()
        self._jobs = jobs
        self._question: object = None
        self.trials: list[Trial] = []  # the worker appends to it
        self.button = tool_button("Run every method with", start, "play", "link")
        self.runs = configured(NumberBox(2, 1000, "seeds"), value=5, accessibleName="Seeds")
        self._note = ElidedLabel("small")
        self.table = ResultTable("Prices over seeds", "See each method's best, mean and worst price.")
        heading = row(self.button, self.runs, self._note, spacing=8, margins=(8, 2, 8, 0))
        heading.setStretch(2, 1)
        self.setLayout(column(heading, self.table, spacing=2))
        jobs.ticked.connect(self._show)

    def keep_only(self, question: object) -> None:
        """Forget the trials of anything else."""
        if question != self._question:
            self._jobs.drop(_LANE)
            self._question, self.trials = question, []
            self._note.setText("")
            self._show()

    def run(self, build: Callable[[Monitor], TripProblem], effort: Effort) -> None:
        trials, runs = list[Trial](), round(self.runs.value())
        self.trials = trials
        self._note.setText(f"Each run has at most {effort.time_limit_s:g} s.")

        def work(monitor: Monitor) -> None:
            trials.extend(compare(build(monitor), METHODS, runs, effort, monitor))  # one by one, as they come

        self._jobs.start(_LANE, work, lambda _: None, self._on_failure, "Comparing over seeds")
        self._show()

    def _on_failure(self, error: RoutescopeError) -> None:
        self._note.setText(plain_text(error))

    def _show(self) -> None:
        if len(self.trials) != len(self.table.rows):
            self.table.show_rows(_HEADER, [_row(trial) for trial in list(self.trials)])


def _row(trial: Trial) -> Row:
    title = METHODS[trial.method].title
    if trial.refusal:
        return title, "", "", "", "", "", Cell(plain_text(trial.refusal), role="muted")
    share = Cell(f"{trial.infeasible_share:.0%}", trial.infeasible_share)
    prices = map(price_cell, (trial.best, trial.mean, trial.worst))
    return title, *prices, share, Cell(wording.elapsed(trial.mean_s), trial.mean_s), ""
