"""An answer as the result card, the notice, the table and the exports."""

import math
from collections.abc import Callable
from functools import partial
from itertools import accumulate
from pathlib import Path

from routescope.core import wording
from routescope.core.formats.reports.report import Report
from routescope.core.graph.map import Map
from routescope.core.messages import Remedy, plain_text, remedy_of
from routescope.core.monitor import Monitor
from routescope.core.paths.figures import cost_text
from routescope.core.paths.reach import ShortestPathTree
from routescope.core.paths.routing import NegativeCycleError
from routescope.core.paths.searches.algorithms import ALGORITHMS
from routescope.core.places.names import node_label
from routescope.core.sketches.drawn import drawn_of
from routescope.core.sketches.sketch import is_editable
from routescope.gui.exports.writing import write_result
from routescope.gui.modes.base import Export
from routescope.gui.modes.route.answers import STAND_IN, Answer
from routescope.gui.widgets.card import Figures
from routescope.gui.widgets.notice import Level
from routescope.gui.widgets.result_table import Cell, Row

MOST_LISTED = 500  # of the distances to all
Offer = tuple[str, str, object]  # a button's title, and the field of the inputs that it sets to a value
Table = tuple[tuple[str, ...], list[Row]]
_GRAPH_KINDS = {
    "Graph": (".dot", ".graphml", ".csv"),
    "GraphViewer text": (".txt",),
    "TikZ figure": (".tex",),
}
_OFFERS: dict[tuple[str, str], Offer] = {
    ("algorithm", "bellman-ford"): ("Use Bellman–Ford", "algorithm", "bellman-ford"),
    ("estimate", "auto"): ("Use the automatic estimate", "estimate", "auto"),
    ("estimate", "h"): ("Use h anyway", "estimate", "h"),
    ("factor", "1"): ("Set the factor to 1", "factor", 1.0),
}


def figures(answer: Answer) -> Figures | None:
    if answer.tree:
        return _tree_figures(answer, answer.tree)
    if answer.result is None:
        return None
    inputs, route, map = answer.inputs, answer.result.route, answer.network.map
    notes = [plain_text(note) for note in dict.fromkeys(route.notes) if note not in answer.doubts]
    work = "Visits" if route.algorithm == "bellman-ford" else "Settled"
    facts = [(work, f"{route.settled:,}")]
    facts += [("Search", wording.elapsed(route.search_s))] * answer.result.is_timed
    facts += [("Estimate", answer.estimate)] * bool(answer.estimate)
    if route.algorithm != inputs.algorithm:
        notes.append(f"{ALGORITHMS[STAND_IN].title} stands in while the hierarchy is prepared.")
    elif answer.best == -math.inf:
        notes.append("The start leads to a negative cycle, so no route is the best.")
    elif answer.best is not None:
        is_best = math.isclose(answer.best, route.cost, abs_tol=1e-12)
        verdict = f"The best route costs {map.weight_text(answer.best)}."
        notes.append("This time it is the best route." if is_best else verdict)
    elif not ALGORITHMS[route.algorithm].optimal:
        notes.append(f"This need not be the {'shortest' if inputs.by == 'length' else 'fastest'} route.")
    if inputs.alternatives and len(route.points) == 2 and route.trace is not None and not answer.alternatives:
        notes.append("No other route is both good and really different.")
    totals = route.totals_text()
    return Figures(totals[0].upper() + totals[1:], facts, note=" ".join(notes))


def painting_figures(cost: float) -> Figures:
    headline = f"Cost {wording.number(cost, 2)}" if math.isfinite(cost) else "No route"
    return Figures(headline, note="This is the best route. The search runs when the brush is lifted.")


def _spell(answer: Answer) -> Callable[[float], str]:
    return partial(cost_text, answer.network.map, "time" if answer.bands else answer.inputs.by)


def _tree_figures(answer: Answer, tree: ShortestPathTree) -> Figures:
    noun = ("airport", "airports") if answer.network.map.is_air else ("vertex", "vertices")
    costs = tree.node_costs[tree.reached]
    facts = [("Farthest", _spell(answer)(float(costs.max(initial=0))))]
    if answer.bands and answer.bands[-1].area_m2:
        facts.append(("Area", _area(answer.bands[-1].area_m2)))
    else:
        facts.append(("Not reached", f"{answer.network.conditions.graph.node_count - len(costs):,}"))
    return Figures(f"{wording.count(len(costs), *noun)} reached", facts, note=tree.root.note)


def _area(square_metres: float) -> str:
    return f"{square_metres / 1e6:,.{2 if square_metres < 1e7 else 0}f} km²"


def notice(answer: Answer | None) -> tuple[str, Level, list[Offer]]:
    """Why there is no answer, or what is doubtful about it."""
    if answer is None:
        return "", "info", []
    said = [answer.error] if answer.error else answer.doubts
    remedies: list[Remedy] = list(filter(None, map(remedy_of, said)))
    offers = [offer for each in remedies if (offer := _OFFERS.get((each.option, each.value)))]
    is_lesson = answer.error is None or answer.culprit >= 0 or isinstance(answer.error, NegativeCycleError)
    return " ".join(map(plain_text, said)), "warning" if is_lesson else "error", list(dict.fromkeys(offers))


def distance_to(answer: Answer, node: int) -> str:
    """For the pointer, while the question is how far everything is."""
    if answer.tree is None or node < 0 or not math.isfinite(cost := float(answer.tree.node_costs[node])):
        return ""
    map = answer.network.map
    if answer.flights is not None:
        return f"{wording.count(int(answer.flights[node]), 'flight')} from A\n{node_label(map, node)}"
    if map.is_abstract:
        return f"{_spell(answer)(cost)} from the start\n{map.label(node)}"
    return f"{_spell(answer)(cost)} from A\n{'' if map.is_air else 'Vertex '}{map.node_id(node)}"


def table(answer: Answer | None) -> Table:
    """The directions and then the alternatives, the bands, or the distances to all."""
    if answer is None:
        return (), []
    if answer.bands:
        return ("Within", "Vertices", "Area"), [
            (
                f"{band.limit_s / 60:.3g} min",
                band.vertices,
                Cell(_area(band.area_m2) if band.area_m2 else "", band.area_m2),
            )
            for band in answer.bands
        ]
    if answer.tree:
        return _distances(answer, answer.tree)
    return _edges(answer) if answer.network.map.is_unitless else _directions(answer)


def _alternative(number: int) -> Cell:
    return Cell(f"Alternative {number}", role="accent_text")


def _directions(answer: Answer) -> Table:
    def amounts(metres: float, seconds: float) -> tuple[Cell, Cell]:
        texts = (wording.distance(metres), wording.duration(seconds)) if metres else ("", "")
        return Cell(texts[0], metres), Cell(texts[1], seconds)

    rows: list[Row] = [
        (n, step.text, *amounts(step.length_m, step.duration_s))
        for n, step in enumerate(answer.directions, 1)
    ]
    for number, other in enumerate(answer.alternatives, 1):
        rows.append(("", _alternative(number), *amounts(other.route.length_m, other.route.duration_s)))
    return ("Step", "Instruction", "Distance", "Time"), rows


def _edges(answer: Answer) -> Table:
    map, steps = answer.network.map, answer.directions

    def cell(cost: float) -> Cell:
        return Cell(map.weight_text(cost), cost)

    rows: list[Row] = [
        (n + 1, steps[n].text, cell(steps[n].length_m), cell(total))
        for n, total in enumerate(accumulate(step.length_m for step in steps))
    ]
    for number, other in enumerate(answer.alternatives, 1):
        rows.append(("", _alternative(number), "", cell(other.route.cost)))
    return ("Step", *(("Move", "Cost") if map.grid else ("Edge", "Weight")), "Cost so far"), rows


def _distances(answer: Answer, tree: ShortestPathTree) -> Table:
    map, spell = tree.conditions.map, _spell(answer)

    def title(node: int) -> str:
        return "" if node < 0 else node_label(map, node)

    rows: list[Row] = [
        (title(node), Cell(spell(cost := float(tree.node_costs[node])), cost), title(tree.previous[node]))
        for node in tree.reached[:MOST_LISTED].tolist()
    ]
    if rest := len(tree.reached) - len(rows):
        rows.append((Cell(f"{rest:,} more are in the export", role="muted"), "", ""))
    amount = "Cost" if map.is_unitless else "Distance" if answer.inputs.by == "length" else "Time"
    return ("Airport" if map.is_air else "Vertex", amount, "From"), rows


def report(answer: Answer) -> Report:
    from routescope.core.paths.io.report import route_report, tree_report  # not needed at the start

    if answer.tree:
        return tree_report(answer.tree, "time" if answer.bands else answer.inputs.by, answer.bands)
    assert answer.result
    names = [point.name for point in answer.inputs.points if point.place]
    return route_report(answer.result.route, [each.route for each in answer.alternatives], names)


def exports(answer: Answer | None, comparison: Report | None) -> list[Export]:
    def write(make: Callable[[], Report], path: Path, monitor: Monitor) -> list[str]:
        return write_result(path, make(), monitor)

    found, tables = [], (".csv", ".xlsx")
    if answer and (answer.result or answer.tree):
        on_map = (".geojson", ".gpx") if answer.network.map.is_geographic else (".geojson",)
        suffixes = (*on_map, *tables, ".pdf") if answer.result or answer.bands else tables
        title = "Route" if answer.result else "Reach" if answer.bands else "Distances"
        found.append(Export(title, suffixes, partial(write, partial(report, answer))))
    if comparison:
        found.append(Export("Comparison", tables, partial(write, lambda: comparison)))
    return found


def graph_exports(map: Map | None) -> list[Export]:
    """The graph or the grid itself."""
    if map is None or not (map.is_abstract and len(map.ids) and (map.grid or is_editable(map))):
        return []

    def write(path: Path, monitor: Monitor) -> None:
        from routescope.core.sketches.writing import write_graph

        write_graph(path, drawn_of(map))

    kinds = {"Grid": (".map",)} if map.grid else _GRAPH_KINDS
    return [Export(title, suffixes, write) for title, suffixes in kinds.items()]
