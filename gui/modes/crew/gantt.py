"""The Gantt chart of pairings: legs, deadheads, connections and rests."""

import datetime as dt
from collections.abc import Container
from functools import partial
from itertools import pairwise

from PySide6.QtWidgets import QWidget

from routescope.core.crew.io import texts
from routescope.core.crew.plan import Assignment, Duty, Pairing, Plan
from routescope.core.crew.problem import Problem
from routescope.core.crew.timetable import Timetable
from routescope.core.crew.weekdays import WEEKDAYS
from routescope.core.time_zones import DAY_MIN
from routescope.gui import theme
from routescope.gui.widgets.bar_key import BarKey
from routescope.gui.widgets.basics import ElidedLabel, boxed, column, row, tool_button
from routescope.gui.widgets.lazy_rows import LazyRows
from routescope.gui.widgets.timeline import Bar, Lane, Style, Timeline

_KEY: tuple[tuple[str, Style, str], ...] = (
    ("Leg", "solid", "working"),
    ("Deadhead", "hatched", "working"),
    ("Briefing or connection", "thin", "working"),
    ("Rest", "band", "working"),
)
_ZOOMING = "Double-click a lane to zoom"
_SEEN_DAYS = 6  # of a longer plan, at first


class Gantt(QWidget):
    """A lane for each pairing, then lanes of legs with no crew. A leg's key is (pairing or -1, row)."""

    def __init__(self) -> None:
        super().__init__()
        self.timeline = Timeline("Pairings over time", "Plan, and each crew's trip shows here.")
        self._remark = ElidedLabel("small")
        self.lock = tool_button("Lock this pairing", None, "pin", "link")
        self.lock.setToolTip("A locked pairing stays as it is when the rest are planned again.")
        self._bare: list[Lane] = []
        foot = row(BarKey(_KEY), self._remark, self.lock, margins=(10, 0, 8, 1))
        foot.setStretch(1, 1)
        self._foot = boxed(foot)
        self.setLayout(column(self.timeline, self._foot, spacing=1))

    def show_plan(self, problem: Problem | None, plan: Plan | None, locked: Container[int] = ()) -> None:
        self._foot.setVisible(plan is not None)
        if problem is None or plan is None:
            self.timeline.show_lanes([])
            return
        clock = problem.timetable.clock
        self._remark.setText(f"Times as at {clock} · {_ZOOMING}" if clock else _ZOOMING)
        self.timeline.tick_text = partial(_tick_text, problem.timetable)
        pairings, self._bare = plan.pairings, (bare := _bare_lanes(problem, plan))
        times = [
            60.0 * time for each in pairings for time in (each.duties[0].start_min, each.duties[-1].end_min)
        ]
        times += [time for lane in bare for time in (lane.bars[0].start, lane.bars[-1].stop)]

        def lane(index: int) -> Lane:
            if index >= len(pairings):
                return bare[index - len(pairings)]
            return _lane(problem, index, pairings[index], index in locked)

        lanes = LazyRows(range(len(pairings) + len(bare)), lane)
        self.timeline.show_lanes(lanes, (min(times), max(times)), 60 * DAY_MIN * _SEEN_DAYS)

    def select(self, pairing: int, leg: int, is_locked: bool) -> None:
        self.lock.setVisible(pairing >= 0)
        self.lock.setText(title := "Unlock this pairing" if is_locked else "Lock this pairing")
        self.lock.setAccessibleName(title)
        lanes = enumerate(
            self._bare if pairing < 0 <= leg else (), len(self.timeline.lanes) - len(self._bare)
        )
        holders = (index for index, lane in lanes if any(bar.key == (-1, leg) for bar in lane.bars))
        self.timeline.select(next(holders, pairing), (pairing, leg))


def leg_lines(problem: Problem, leg: int) -> list[str]:
    written, timed = problem.crews.legs[leg], problem.timetable.legs[leg]
    times = "–".join(map(texts.clock_text, (timed.local_departure, timed.local_arrival)))
    facts = (
        f"{times} local",
        texts.span_text(timed.minutes),
        written.aircraft and f"aircraft {written.aircraft}",
    )
    return [written.title, " · ".join(filter(None, [*facts, written.type, written.days]))]


def _tick_text(timetable: Timetable, seconds: float) -> str:
    day, minutes = divmod(round(seconds / 60), DAY_MIN)
    if minutes:
        return texts.clock_text(minutes)
    date = timetable.first_date + dt.timedelta(day)
    return (
        f"{WEEKDAYS[date.weekday()]} {date.day} {date:%b}"
        if timetable.dated
        else texts.day_text(timetable, day)
    )


def _leg_bar(problem: Problem, pairing: int, each: Assignment, colour: str, remark: str) -> Bar:
    timed, start = (
        problem.timetable.flight(each.leg, each.day),
        problem.timetable.departure(each.leg, each.day),
    )
    return Bar(
        60 * start,
        60 * (start + timed.minutes),
        colour,
        "hollow" if pairing < 0 else "hatched" if each.deadhead else "solid",
        f"{timed.origin}–{timed.destination}",
        "\n".join([*leg_lines(problem, each.leg), *filter(None, [remark])]),
        (pairing, each.leg),
        timed.destination,
    )


def _lane(problem: Problem, index: int, pairing: Pairing, is_locked: bool) -> Lane:
    colour, bars = theme.current().of_series(index), list[Bar]()
    for duty, rest in zip(pairing.duties, texts.rests_after(pairing), strict=True):
        bars += _duty_bars(problem, index, duty, colour)
        if rest is not None:
            where, span = problem.timetable.legs[duty.legs[-1].leg].destination, texts.span_text(rest)
            times = 60 * duty.end_min, 60 * (duty.end_min + rest)
            bars.append(
                Bar(*times, colour, "band", f"{where} · {span}", f"Rest at {where}\n{span}", None, where)
            )
    base = problem.crews.bases[pairing.base].name * (len(problem.crews.bases) > 1 or not pairing.type)
    names = str(index + 1), "Locked" * is_locked, base, texts.crew_text(pairing)
    return Lane(" · ".join(filter(None, names)), bars, colour)


def _duty_bars(problem: Problem, index: int, duty: Duty, colour: str) -> list[Bar]:
    legs = [_leg_bar(problem, index, each, colour, "The crew rides it" * each.deadhead) for each in duty.legs]
    flown = [problem.timetable.legs[each.leg] for each in duty.legs]
    stops = [(before.destination, after.origin) for before, after in pairwise(flown)]
    between = (f"Connection at {to}" if at == to else f"By road from {at} to {to}" for at, to in stops)
    names = ["Briefing", *between, "Debriefing"]
    starts, ends = (
        [60 * duty.start_min, *(bar.stop for bar in legs)],
        [*(bar.start for bar in legs), 60 * duty.end_min],
    )
    waits = [
        Bar(start, end, colour, "thin", tip=f"{name}\n{texts.span_text((end - start) / 60)}")
        for name, start, end in zip(names, starts, ends, strict=True)
        if end > start
    ]
    return waits + legs


def _bare_lanes(problem: Problem, plan: Plan) -> list[Lane]:
    colour, timetable = theme.current().closed, problem.timetable
    lanes: list[list[Bar]] = []
    for each in sorted(plan.uncovered, key=lambda each: timetable.flight(each.leg, each.day).departure):
        day = timetable.flight(each.leg, each.day).day
        bar = _leg_bar(problem, -1, Assignment(each.leg, day, False), colour, each.reason)
        if lane := next((lane for lane in lanes if lane[-1].stop <= bar.start), None):
            lane.append(bar)
        else:
            lanes.append([bar])
    return [Lane("No crew", bars, colour) for bars in lanes]
