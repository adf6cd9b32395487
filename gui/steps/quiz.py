"""Your turn: the steps stop before each choice, and the student makes it."""

from dataclasses import replace

from routescope.core.steps.asking import judge, next_question
from routescope.core.steps.step import Step
from routescope.core.steps.tables import Table
from routescope.core.steps.timeline import Moment, Timeline
from routescope.gui.steps.sheet import Aside

_CANDIDATES = 5  # of the queue


class Quiz:
    def __init__(self, timeline: Timeline) -> None:
        self._timeline = timeline
        self.question: Step | None = None  # the next step, while it is asked for
        self._verdict: Aside | None = None
        self._right = self._asked = 0
        self._has_erred = False

    def look_ahead(self) -> None:
        """The timeline has moved. If its next step is a choice, that is asked."""
        timeline, before, self.question = self._timeline, self.question, None
        if timeline.move(1):
            self.question = timeline.step if timeline.step.asks else None
            timeline.move(-1)
        if self._has_erred and self.question != before:
            self._verdict, self._has_erred = None, False

    def go_to_question(self) -> None:
        next_question(self._timeline)
        self.look_ahead()

    def answer(self, vertices: list[int]) -> bool:
        """A right answer takes the step. Only a first try counts in the score."""
        if self.question is None:
            self.go_to_question()
        if self.question is None:
            return False
        is_right, title, reason = judge(self._timeline, self.question, vertices)
        self._asked += not self._has_erred
        self._right += is_right and not self._has_erred
        self._verdict = (
            Aside(title, f"{reason} {self.question.text}".strip(), "good")
            if is_right
            else Aside(title, reason, "bad")
        )
        self._has_erred = not is_right
        if is_right:
            self._timeline.move(1)
            self.look_ahead()
        return is_right

    def asides(self) -> list[Aside]:
        score = f" · {self._right} of {self._asked} right" * bool(self._asked)
        verdict = self._verdict
        if self._timeline.is_at_end:
            return [Aside(f"No choice is left{score}", "")]
        if self.question is None:
            return [verdict] if verdict else []
        if verdict and verdict.kind == "bad":
            return [verdict._replace(text=f"{verdict.text} Try again, or step on to see.")]
        asking = Aside(f"Your turn{score}", self.question.asks)
        return [verdict, asking] if verdict and not self._timeline.subject.is_small else [asking]

    def veiled(self, moment: Moment) -> Moment:
        """A queue in its order would give the answer away, so it is listed by name."""
        if self.question is None or not moment.lesson.key_name:
            return moment
        return replace(moment, tables=list(map(_by_name, moment.tables)))


def _by_name(table: Table) -> Table:
    if not table.is_queue or len(table.header) == 1:
        return table
    rows = sorted(table.rows[:_CANDIDATES], key=lambda row: row.cells[0])
    return table._replace(rows=rows, more=table.more + len(table.rows) - len(rows))
