"""The Gantt chart of pairings: legs, deadheads, connections and rests."""

import datetime as dt
from functools import partial

from PySide6.QtWidgets import QWidget

from routescope.core.crew.io import texts
from routescope.core.crew.plan import Assignment, Duty, Pairing, Plan
from routescope.core.crew.problem import Problem
from routescope.core.crew.timetable import Timetable
from routescope.core.time_zones import DAY_MIN
from routescope.gui import theme
from routescope.gui.widgets.bar_key import BarKey
from routescope.gui.widgets.basics import ElidedLabel, boxed, column, row
from routescope.gui.widgets.timeline import Bar, Lane, Style, Timeline

_KEY: tuple[tuple[str, Style, str], ...] = (
    ("Leg", "solid", "working"),
    ("Deadhead", "hatched", "working"),
    ("Briefing or connection", "thin", "working"),
    ("Rest", "band", "working"),
)
_ZOOMING = "Double-click a lane, or use Ctrl and the wheel, to zoom"


class Gantt(QWidget):
    """A lane for each pairing, then lanes of legs with no crew. A leg's key is (pairing or -1, row)."""

    def __init__(self) -> None:
        super().__init__()
        self.timeline = Timeline("Pairings over time", "Plan, and each crew's trip shows here.")
        self._remark = ElidedLabel("small")
        foot = row(BarKey(_KEY), self._remark, margins=(10, 0, 8, 1))
        foot.setStretch(1, 1)
        self._foot = boxed(foot)
        self.setLayout(column(self.timeline, self._foot, spacing=1))

    def show_plan(self, problem: Problem | None, plan: Plan | None) -> None:
        self._foot.setVisible(plan is not None)
        if problem is None or plan is None:
            self.timeline.show_lanes([])
            return
        clock = problem.timetable.clock
        self._remark.setText(f"Times as at {clock} · {_ZOOMING}" if clock else _ZOOMING)
        self.timeline.tick_text = partial(_tick_text, problem.timetable)
        lanes = [_lane(problem, index, pairing) for index, pairing in enumerate(plan.pairings)]
        self.timeline.show_lanes(lanes + _bare_lanes(problem, plan))

    def select(self, pairing: int, leg: int) -> None:
        lanes = enumerate(self.timeline.lanes if pairing < 0 <= leg else ())
        holders = (index for index, lane in lanes if any(bar.key == (-1, leg) for bar in lane.bars))
        self.timeline.select(next(holders, pairing), (pairing, leg))


def leg_lines(problem: Problem, leg: int) -> list[str]:
    written, timed = problem.crews.legs[leg], problem.timetable.legs[leg]
    times = "–".join(map(texts.clock_text, (timed.local_departure, timed.local_arrival)))
    aircraft = f" · aircraft {written.aircraft}" if written.aircraft else ""
    return [written.title, f"{times} local · {texts.span_text(timed.minutes)}{aircraft}"]


def _tick_text(timetable: Timetable, seconds: float) -> str:
    day, minutes = divmod(round(seconds / 60), DAY_MIN)
    if minutes:
        return texts.clock_text(minutes)
    date = timetable.first_date + dt.timedelta(day)
    return f"{date:%a} {date.day} {date:%b}" if timetable.dated else f"Day {day + 1}"


def _leg_bar(problem: Problem, pairing: int, each: Assignment, colour: str, remark: str) -> Bar:
    timed, start = problem.timetable.legs[each.leg], problem.timetable.departure(each.leg, each.day)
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


def _lane(problem: Problem, index: int, pairing: Pairing) -> Lane:
    colour, bars = theme.current().of_series(index), list[Bar]()
    for duty, rest in zip(pairing.duties, texts.rests_after(pairing), strict=True):
        bars += _duty_bars(problem, index, duty, colour)
        if rest is not None:
            where, span = problem.timetable.legs[duty.legs[-1].leg].destination, texts.span_text(rest)
            times = 60 * duty.end_min, 60 * (duty.end_min + rest)
            bars.append(
                Bar(*times, colour, "band", f"{where} · {span}", f"Rest at {where}\n{span}", None, where)
            )
    return Lane(f"{index + 1} · {problem.crews.bases[pairing.base].name}", bars, colour)


def _duty_bars(problem: Problem, index: int, duty: Duty, colour: str) -> list[Bar]:
    legs = [_leg_bar(problem, index, each, colour, "The crew rides it" * each.deadhead) for each in duty.legs]
    stops = [problem.timetable.legs[each.leg].origin for each in duty.legs[1:]]
    names = ["Briefing", *(f"Connection at {code}" for code in stops), "Debriefing"]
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
    colour, legs = theme.current().closed, problem.timetable.legs
    lanes: list[list[Bar]] = []
    for each in sorted(plan.uncovered, key=lambda each: legs[each.leg].departure):
        bar = _leg_bar(problem, -1, Assignment(each.leg, legs[each.leg].day, False), colour, each.reason)
        if lane := next((lane for lane in lanes if lane[-1].stop <= bar.start), None):
            lane.append(bar)
        else:
            lanes.append([bar])
    return [Lane("No crew", bars, colour) for bars in lanes]
