"""A plan and its car parks in words: the result card, the tables and the details on the map."""

import math
from collections.abc import Sequence

from routescope.core import wording
from routescope.core.errands.clock import Hours, clock_text, hours_text
from routescope.core.errands.example import GENERATED_NOTE, has_generated_prices
from routescope.core.errands.io.car_parks import Terms
from routescope.core.errands.io.journey import Stage
from routescope.core.errands.io.report import remarks_of
from routescope.core.errands.plan import Plan, Visit
from routescope.gui.modes.errands.view import Lot, Solution, View
from routescope.gui.widgets.card import Figures
from routescope.gui.widgets.result_table import Cell, Row

_ITINERARY_HEADER = ("", "Stop", "Time", "Car park", "Street", "Drive", "Walk", "Price", "")
COMPARISON_HEADER = ("Weighted sum", "Drive", "Walk", "Price", "")


def price_text(price: float) -> str:
    return f"{price:,.2f}"


def tariff_text(terms: Terms) -> str:
    """Such as "2.50", "6.00/h" or "1.00 + 2.00/h"."""
    hourly = [f"{price_text(terms.price_per_hour)}/h"] * bool(terms.price_per_hour)
    return " + ".join([price_text(terms.price)] * bool(terms.price or not hourly) + hourly)


def _distance(metres: float) -> Cell:
    return Cell(wording.distance(metres), metres)


def _price(price: float) -> Cell:
    return Cell(price_text(price), price)


def figures(view: View, plan: Plan) -> Figures:
    is_assumed = any(visit.price_is_assumed for visit in plan.visits)
    times = zip(("Leave", "Arrive"), (plan.depart_s, plan.destination.start_s), strict=True)
    return Figures(
        f"Drive {wording.distance(plan.drive_m)}, pay {'about ' * is_assumed}{price_text(plan.price)}",
        [
            *((title, clock_text(seconds)) for title, seconds in times if seconds is not None),
            ("Driving", wording.duration(plan.drive_s)),
            ("On foot", wording.distance(plan.walk_m)),
        ],
        "Proven best for these sliders" * plan.optimal,
        " ".join(
            ["The best found. A better plan may exist."] * (not plan.optimal)
            + [GENERATED_NOTE] * has_generated_prices(view.errands, view.networks.map)
        ),
    )


def notes(solution: Solution) -> list[str]:
    """What the itinerary does not tell."""
    terms = solution.problem.terms
    used = dict.fromkeys(terms[each.car_park] for each in solution.plan.visits if each.car_park is not None)
    return [*solution.problem.notes, *(f"{each.name}: {each.note}" for each in used if each.note)]


def comparison_row(plan: Plan) -> Row:
    proof = Cell("Proven best" if plan.optimal else "", role="good")
    cost = Cell(
        f"{plan.cost:,.3f}",
        plan.cost,
        tip="Kilometres driven, kilometres walked and money, each times its slider",
    )
    return cost, _distance(plan.drive_m), _distance(plan.walk_m), _price(plan.price), proof


def itinerary(solution: Solution | None) -> tuple[Sequence[str], list[Row]]:
    """The header, a row for each visit, and the totals."""
    if solution is None:
        return _ITINERARY_HEADER, []
    plan, rows = solution.plan, list[Row]()
    for number, (stage, street) in enumerate(zip(solution.stages, solution.streets, strict=True), 1):
        order = Cell("B" if number == len(plan.visits) else str(number), number)
        rows.append(
            (order, stage.visit.name, _time(stage.visit), *_visit_cells(stage, street), _remarks(stage))
        )
    totals = _distance(plan.drive_m), _distance(plan.walk_m), _price(plan.price)
    rows.append(("", "In all", "", "", "", *totals, ""))
    is_empty = {"Street": not any(solution.streets), "Time": plan.depart_s is None}
    kept = [at for at, title in enumerate(_ITINERARY_HEADER) if not is_empty.get(title)]
    return [_ITINERARY_HEADER[at] for at in kept], [[row[at] for at in kept] for row in rows]


def _time(visit: Visit) -> Cell:
    if visit.start_s is None or visit.end_s is None:
        return Cell("")
    return Cell("–".join(dict.fromkeys(map(clock_text, (visit.start_s, visit.end_s)))), visit.start_s)


def _visit_cells(stage: Stage, street: str) -> Row:
    visit = stage.visit
    if visit.parking is None:
        return Cell("No parking", role="muted"), street, _distance(visit.drive_m), "", ""
    drive, price = (_distance(visit.drive_m), _price(visit.price)) if stage.drive else ("", "")
    return visit.parking, street, drive, _distance(visit.walk_m), price


def _remarks(stage: Stage) -> Cell:
    remarks = [
        "The car stays." if stage.walk and stage.from_car and not stage.drive else "",
        *remarks_of(stage.visit),
        "Assumed price." if stage.visit.price_is_assumed else "",
        stage.stop.note,
    ]
    return Cell(" ".join(filter(None, remarks)), role="muted")


def car_park_lines(lot: Lot) -> list[str]:
    terms = lot.terms

    def marked(text: str, key: str) -> str:
        return f"{text} (assumed)" if key in terms.assumed else text

    base, surge = (
        marked(f"base {terms.base_price:g}", "base_price"),
        marked(f"surge {terms.surge:g}", "surge"),
    )
    free, places = marked(f"{terms.free:,} free", "free"), wording.count(terms.capacity, "place")
    hours = hours_text(Hours.of(terms.opens_s, terms.closes_s, math.inf))
    limits = [hours, f"at most {wording.duration(terms.max_stay_s)}" if terms.max_stay_s < math.inf else ""]
    parts = f": {base}, {surge}" * bool(terms.price or not terms.price_per_hour)
    return [
        "Full, so not used" if terms.full else f"Price {tariff_text(terms)}{parts}",
        f"{free} of {marked(places, 'capacity')}",
        *filter(None, [", ".join(filter(None, limits)).capitalize(), terms.note, lot.note]),
    ]


def visit_lines(visit: Visit) -> list[str]:
    when = filter(None, [_time(visit).text])
    if visit.parking is None:
        return [*when, "No parking"]
    there, back = wording.distance(visit.walk_m - visit.back_m), wording.distance(visit.back_m)
    onward = "on to the next stop" if visit.walks_on else f"{back} back to the car"
    return [*when, f"Park at {visit.parking}", f"Walk {there} to get here, and {onward}"]
