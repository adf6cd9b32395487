"""The plan's tables: pairings, each duty against each limit, and the hours of each base."""

from collections.abc import Sequence

from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QColor, QPainter
from PySide6.QtWidgets import QStyledItemDelegate, QStyleOptionViewItem

from routescope.core.crew.costs import Cost
from routescope.core.crew.io import texts
from routescope.core.crew.plan import Plan
from routescope.core.crew.problem import Problem
from routescope.gui import theme
from routescope.gui.modes.crew.view import View
from routescope.gui.widgets.card import Figures
from routescope.gui.widgets.lazy_rows import LazyRows
from routescope.gui.widgets.result_table import Cell, Index, ResultTable, Row

_DUTIES_HEADER = ("Pairing", "Duty time", "Flight time", "Landings", "Changes", "Rest after", "Airports")
DUTY_METERS = range(1, 6)
HOURS_HEADER = ("Base", "Pairings", "Duty", "Allowed")
COMPARISON_HEADER = ("Cost", "Lower bound", "Pairings", "Deadheads", "No crew", "Proven")
_NEAR = 0.9


class Meters(QStyledItemDelegate):
    """Draws a cell's value, a share from 0 to 1, as a bar under its text."""

    def __init__(self, table: ResultTable, columns: range, least_width: int) -> None:
        super().__init__(table)
        self._least_width = least_width
        for column in columns:
            table.setItemDelegateForColumn(column, self)

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        return super().sizeHint(option, index).expandedTo(QSize(self._least_width, 0))

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        super().paint(painter, option, index)
        cell, colours = index.model().cell(index.row(), index.column()), theme.current()  # type: ignore[attr-defined]
        if cell.value is None:
            return
        box = option.rect
        track = QRectF(box.left() + 10, box.bottom() - 3.5, box.width() - 16, 3)
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        for share, colour in (
            (1, colours.border),
            (cell.value, colours.cut_off if cell.role else colours.accent),
        ):
            painter.setBrush(QColor(colour))
            painter.drawRoundedRect(track.adjusted(0, 0, -track.width() * (1 - min(share, 1)), 0), 1.5, 1.5)
        painter.restore()


def _meter(text: str, share: float) -> Cell:
    return Cell(text, share, role="warning" if share >= _NEAR else "")


def _hours_text(minutes: int) -> str:
    return f"{minutes // 60}:{minutes % 60:02d}"


def _span(minutes: int) -> Cell:
    return Cell(_hours_text(minutes), minutes)


def _number(index: int) -> Cell:
    return Cell(str(index + 1), index + 1, theme.current().of_series(index))


def pairings_table(view: View, problem: Problem, plan: Plan) -> tuple[Sequence[str], Sequence[Row]]:
    """The header and the rows."""
    has_crews = any(map(texts.crew_text, plan.pairings))

    def spell(index: int) -> Row:
        pairing = plan.pairings[index]
        return (
            _number(index)._replace(text=f"{index + 1}{' · Locked' * (index in view.locks)}"),
            problem.crews.bases[pairing.base].name,
            *[texts.crew_text(pairing)] * has_crews,
            Cell(texts.leaves_text(problem.timetable, pairing.legs[0]), pairing.duties[0].start_min),
            *map(_span, (pairing.flight_min, pairing.duty_min, pairing.away_min)),
            pairing.deadheads,
            Cell(problem.cost.text(pairing.cost), pairing.cost),
            texts.itinerary_text(problem.timetable, pairing),
        )

    header = [
        "Pairing",
        "Base",
        *["Crew"] * has_crews,
        "Leaves",
        "Flight",
        "Duty",
        "Away",
        "Deadheads",
        "Cost",
    ]
    itinerary = f"Itinerary ({texts.signs_text(problem.crews.rules)})"
    return [*header, itinerary], LazyRows(range(len(plan.pairings)), spell)


def duties_table(view: View, problem: Problem, plan: Plan) -> tuple[Sequence[str], Sequence[Row]]:
    rules = problem.crews.rules

    def spell(places: tuple[int, int]) -> Row:
        pairing = plan.pairings[places[0]]
        duty, rest = pairing.duties[places[1]], texts.rests_after(pairing)[places[1]]
        meters = [
            _meter(
                " of ".join(map(_hours_text if key.endswith("_min") else str, (used, most))),
                used / most if most else 0,
            )
            for key, (used, most) in texts.duty_limits(duty, rules).items()
        ]
        # A rest is nearer to its limit the shorter it is.
        after = f"{_hours_text(rest or 0)} ≥ {_hours_text(rules.min_rest_min)}"
        meters.append(_meter(after, rules.min_rest_min / rest) if rest else Cell(""))
        stops = texts.stops_text(problem.timetable, duty.legs) + ", augmented crew" * duty.augmented
        return _number(places[0]), *meters, stops

    return _DUTIES_HEADER, LazyRows(view.duties, spell)


def hours_rows(problem: Problem, plan: Plan) -> list[Row]:
    """A base's bar is against its most hours, or else against the hours of all bases."""
    rows = list[Row]()
    for index, (base, hours) in enumerate(zip(problem.crews.bases, plan.base_hours, strict=True)):
        text, least, most = f"{hours:,.1f} h", base.least_hours, base.most_hours
        meter = _meter(text, hours / most) if most else Cell(text, hours / sum(plan.base_hours))
        limits = [
            f"{word} {each:,g} h" for word, each in (("from", least), ("up to", most)) if each is not None
        ]
        pairings = sum(pairing.base == index for pairing in plan.pairings)
        rows.append((base.name, pairings, meter, Cell(" ".join(limits) or "any", role="muted")))
    return rows


def figures(cost: Cost, plan: Plan) -> Figures:
    facts = [("Pairings", f"{len(plan.pairings):,}"), ("Deadheads", f"{plan.deadheads:,}")]
    if plan.legal_pairings is not None:
        facts.append(("Legal pairings", f"{plan.legal_pairings:,}"))
    kept, note = " with the kept pairings" * bool(plan.kept), cost.meaning
    if plan.bound is not None and not plan.optimal:
        gap = texts.gap_text(plan.gap or 0)
        note += f" No plan{kept} costs less than {cost.text(plan.bound)}: a gap of {gap}."
    return Figures(
        f"{cost.title} {cost.text(plan.cost)}", facts, f"Proven optimal{kept}" * plan.optimal, note.strip()
    )


def comparison_row(cost: Cost, plan: Plan) -> Row:
    return (
        Cell(cost.text(plan.cost), plan.cost),
        "" if plan.bound is None else Cell(cost.text(plan.bound), plan.bound),
        len(plan.pairings),
        plan.deadheads,
        len(plan.uncovered),
        Cell("Optimal" * plan.optimal, role="good"),
    )
