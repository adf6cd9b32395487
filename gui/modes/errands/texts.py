"""A plan and its car parks in words: the result card, the tables and the details on the map."""

from collections.abc import Sequence

from routescope.core import wording
from routescope.core.errands.example import GENERATED_NOTE, has_generated_prices
from routescope.core.errands.io.journey import Stage
from routescope.core.errands.plan import Plan, Visit
from routescope.gui.modes.errands.view import Lot, Solution, View
from routescope.gui.widgets.card import Figures
from routescope.gui.widgets.result_table import Cell, Row

_ITINERARY_HEADER = ("", "Stop", "Car park", "Street", "Drive", "Walk", "Price", "")
COMPARISON_HEADER = ("Cost", "Drive", "Walk", "Price", "")


def price_text(price: float) -> str:
    return f"{price:,.2f}"


def _distance(metres: float) -> Cell:
    return Cell(wording.distance(metres), metres)


def _price(price: float) -> Cell:
    return Cell(price_text(price), price)


def figures(view: View, plan: Plan) -> Figures:
    is_assumed = any(visit.price_is_assumed for visit in plan.visits)
    return Figures(
        f"{wording.distance(plan.drive_m)} · pay {'about ' * is_assumed}{price_text(plan.price)}",
        [
            ("Driving", wording.duration(plan.drive_s)),
            ("On foot", wording.distance(plan.walk_m)),
        ],
        f"Proven optimal, at a cost of {plan.cost:,.3f}" if plan.optimal else "",
        " ".join(
            [f"Cost {plan.cost:,.3f}, not proven optimal."] * (not plan.optimal)
            + [GENERATED_NOTE] * has_generated_prices(view.errands, view.networks.map)
        ),
    )


def comparison_row(plan: Plan) -> Row:
    proof = Cell("Proven optimal" if plan.optimal else "", role="good")
    cost = Cell(f"{plan.cost:,.3f}", plan.cost)
    return cost, _distance(plan.drive_m), _distance(plan.walk_m), _price(plan.price), proof


def itinerary(solution: Solution | None) -> tuple[Sequence[str], list[Row]]:
    """The header, a row for each visit, and the totals."""
    if solution is None:
        return _ITINERARY_HEADER, []
    plan, rows = solution.plan, list[Row]()
    for number, (stage, street) in enumerate(zip(solution.stages, solution.streets, strict=True), 1):
        order = Cell("B" if number == len(plan.visits) else str(number), number)
        rows.append((order, stage.visit.name, *_visit_cells(stage, street), _remarks(stage)))
    totals = _distance(plan.drive_m), _distance(plan.walk_m), _price(plan.price)
    rows.append(("", "In all", "", "", *totals, ""))
    kept = [at for at, title in enumerate(_ITINERARY_HEADER) if title != "Street" or any(solution.streets)]
    return [_ITINERARY_HEADER[at] for at in kept], [[row[at] for at in kept] for row in rows]


def _visit_cells(stage: Stage, street: str) -> Row:
    visit = stage.visit
    if visit.parking is None:
        return Cell("No parking", role="muted"), street, _distance(visit.drive_m), "", ""
    drive, price = (_distance(visit.drive_m), _price(visit.price)) if stage.drive else ("", "")
    return visit.parking, street, drive, _distance(visit.walk_m), price


def _remarks(stage: Stage) -> Cell:
    remarks = [
        "The car stays." if stage.walk and not stage.drive else "",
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
    return [
        "Full, so not used" if terms.full else f"Price {price_text(terms.price)}: {base}, {surge}",
        f"{free} of {marked(places, 'capacity')}",
        *filter(None, [lot.note]),
    ]


def visit_lines(visit: Visit) -> list[str]:
    if visit.parking is None:
        return ["No parking"]
    return [f"Park at {visit.parking}", f"Walk {wording.distance(visit.walk_m / 2)} each way"]
