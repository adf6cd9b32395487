"""An algorithm's steps, with a place among them that moves forward and back."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import takewhile
from typing import Any, NamedTuple

from routescope.core.errors import InputError
from routescope.core.messages import Message
from routescope.core.monitor import Monitor
from routescope.core.paths.trace import Trace
from routescope.core.steps.board import Board, Change
from routescope.core.steps.step import Lesson, Step, Unit
from routescope.core.steps.tables import Table, with_changes

MOST_STEPS = 250_000
LABELS = "label 0", "label 1"


class Entry(NamedTuple):
    step: Step
    changes: tuple[Change, ...]


@dataclass(frozen=True)
class Moment:
    """All that the panel tells about one step."""

    lesson: Lesson
    line: int  # from 0
    text: str
    tables: list[Table]
    phase: str
    caption: str  # how far it has come
    unit: str  # of the costs
    tone: str = ""  # the role of the step's edge, or "fault"


def too_many_steps(lesson: Lesson, subject: Any, steps: float | None) -> InputError:
    count = (
        f"more than {MOST_STEPS:,}"
        if steps is None
        else "billions of"
        if steps > 2e9
        else f"about {float(f'{steps:.2g}'):,.0f}"
    )
    what = "places" if lesson.family in ("Tours", "Deliveries") else "vertices"
    said = (
        "{title} takes {count} steps on these {size:,} {what}, and at most {most:,} can be told. "
        "Try it on fewer."
    )
    return InputError(
        Message(
            "too-many-steps",
            said,
            title=lesson.title,
            count=count,
            size=subject.size,
            what=what,
            most=MOST_STEPS,
        )
    )


def check_size(lesson: Lesson, subject: Any) -> None:
    """Raises `InputError` at once if the algorithm has too many steps to tell."""
    if subject.size > lesson.most_vertices:
        raise InputError(
            f"{lesson.title} can be told for up to {lesson.most_vertices:,} places, "
            f"and there are {subject.size:,}."
        )
    if (steps := lesson.most_steps(subject)) > MOST_STEPS:
        raise too_many_steps(lesson, subject, steps)


class Timeline:
    """It keeps what each step changed, and redoes or undoes that on one `board`, up to `index`."""

    def __init__(
        self, lesson: Lesson, subject: Any, entries: list[Entry], trace: Trace | None = None
    ) -> None:
        self.lesson, self.subject, self.entries = lesson, subject, entries
        self.trace = trace  # of the same search, with a step for each of this one's turns
        self.fault: int | None = None  # the step at which a user's algorithm goes astray
        self.board, self.index = Board(subject.rank), -1
        self._lines = {name: number for number, name in enumerate(lesson.code)}
        self._phases: list[str] = []
        self._turns: list[int] = []  # so far, at each step
        self._taken: dict[int, int] = {}  # the step at which each vertex has its turn
        self._marked: dict[int, list[int]] = defaultdict(list)  # the steps that changed its label or group
        self._take_stock()
        self.has_questions = any(step.asks for step, _ in entries)
        self.seek(0)

    @classmethod
    def record(cls, lesson: Lesson, subject: Any, monitor: Monitor, trace: Trace | None = None) -> "Timeline":
        """Run the algorithm to its end. Raises `InputError` if it has too many steps."""
        board, entries, expected = Board(subject.rank), list[Entry](), max(lesson.most_steps(subject), 1)
        for step in lesson.run(subject, board):
            entries.append(Entry(step, board.flush()))
            if len(entries) % 64 == 0:
                monitor.report("Working out the steps", min(len(entries) / expected, 1.0))
                if len(entries) > 1.5 * MOST_STEPS:
                    raise too_many_steps(lesson, subject, None)
        return cls(lesson, subject, entries, trace)

    def _take_stock(self) -> None:
        phase, turns, seen = "", 0, dict[int, int]()
        for index, (step, changes) in enumerate(self.entries):
            phase, turns = step.phase or phase, turns + step.turn
            self._phases.append(phase)
            self._turns.append(turns)
            if step.vertex is not None:
                (self._taken if step.turn else seen).setdefault(step.vertex, index)
            for change in changes:
                if change.record in (*LABELS, "group"):
                    self._marked[change.key].append(index)
        self._taken = {vertex: steps[0] for vertex, steps in self._marked.items()} | seen | self._taken

    def whole(self, monitor: Monitor) -> "Timeline":
        """All the steps, with a place of their own, for another thread."""
        timeline = Timeline(self.lesson, self.subject, self.entries, self.trace)
        timeline.fault = self.fault
        return timeline

    # Where it stands.

    @property
    def step(self) -> Step:
        return self.entries[self.index].step

    @property
    def changes(self) -> tuple[Change, ...]:
        return self.entries[self.index].changes

    @property
    def turn(self) -> int:
        """How many vertices have had their turn."""
        return self._turns[self.index]

    @property
    def length(self) -> int:
        """How many places `share` tells apart."""
        return len(self.entries)

    @property
    def share(self) -> float:
        return self.index / (len(self.entries) - 1) if len(self.entries) > 1 else 1.0

    @property
    def is_at_end(self) -> bool:
        return self.index == len(self.entries) - 1

    @property
    def has_fault(self) -> bool:
        """Whether it ends in the fault of a user's algorithm."""
        return any(change[:2] == ("fact", "fault") for change in self.entries[-1].changes)

    @property
    def phase(self) -> str:
        return self._phases[self.index]

    @property
    def caption(self) -> str:
        return f"Step {self.index + 1:,} of {len(self.entries):,}"

    def line_of(self, step: Step) -> int:
        return self._lines[step.line]

    def moment(self) -> Moment:
        step, changes = self.entries[self.index]
        tables = self.lesson.tables(self.subject, self.board, step)
        if changes:
            self.board.undo(changes)
            before = {table.title: table for table in self.lesson.tables(self.subject, self.board, step)}
            self.board.redo(changes)
            tables = [with_changes(table, before.get(table.title)) for table in tables]
        is_fault = self.index == self.fault or (self.is_at_end and self.has_fault)
        tone = "fault" if is_fault else step.edges[-1][1] if step.edges else ""
        return Moment(
            self.lesson,
            self.line_of(step),
            step.text,
            tables,
            self.phase,
            self.caption,
            self.subject.unit * self.lesson.weighs,
            tone,
        )

    def history(self, vertex: int) -> list[int]:
        """The steps so far that changed a vertex's label or its group."""
        return list(takewhile(lambda index: index <= self.index, self._marked.get(vertex, ())))

    # Moving.

    def seek(self, index: int) -> None:
        index = min(max(index, 0), len(self.entries) - 1)
        while self.index < index:
            self.index += 1
            self.board.redo(self.entries[self.index].changes)
        while self.index > index:
            self.board.undo(self.entries[self.index].changes)
            self.index -= 1

    def seek_share(self, share: float) -> None:
        self.seek(int(share * (len(self.entries) - 1) + 1e-6))

    def seek_turn(self, turn: int) -> None:
        self.seek(next((index for index, own in enumerate(self._turns) if own >= turn), len(self.entries)))

    def run_to(self, vertex: int) -> bool:
        """To the step at which a vertex has its turn, if it ever does."""
        if vertex in self._taken:
            self.seek(self._taken[vertex])
        return vertex in self._taken

    def move(self, direction: int, unit: Unit = Unit.LINE) -> bool:
        """To the next step, or the last, that begins a unit. Returns whether it has moved."""
        has_moved = False
        while self._move_one(direction):
            has_moved = True
            if self.step.unit >= unit:
                break
        return has_moved

    def _move_one(self, direction: int) -> bool:
        before = self.index
        self.seek(before + direction)
        return self.index != before

    def stops(self, unit: Unit) -> list[int]:
        """The steps that get a slide: the first of all, and the last of each unit."""
        ends = [index - 1 for index, (step, _) in enumerate(self.entries) if index and step.unit >= unit]
        return sorted({0, *ends, len(self.entries) - 1})

    def visiting(self, indices: list[int]) -> Iterator[Step]:
        for index in indices:
            self.seek(index)
            yield self.step
