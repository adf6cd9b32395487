"""An answer as the result card, the table and the report."""

from routescope.core import wording
from routescope.core.formats.reports.report import Report
from routescope.core.paths.reach import ShortestPathTree
from routescope.core.paths.searches.algorithms import ALGORITHMS
from routescope.core.places.names import node_label
from routescope.gui.modes.route.answers import STAND_IN, Answer
from routescope.gui.modes.route.scenes import length_and_time
from routescope.gui.widgets.card import Figures
from routescope.gui.widgets.result_table import Cell, Row

MOST_LISTED = 500  # of the distances to all


def figures(answer: Answer) -> Figures | None:
    inputs, noun = (
        answer.inputs,
        ("airport", "airports") if answer.network.map.is_air else ("vertex", "vertices"),
    )
    if answer.tree:
        costs = answer.tree.node_costs[answer.tree.reached]
        spell = wording.distance if inputs.question == "all" and inputs.by == "length" else wording.duration
        facts = [("Farthest", spell(float(costs.max(initial=0))))]
        if answer.bands and answer.bands[-1].area_m2:
            facts.append(("Area", _area(answer.bands[-1].area_m2)))
        else:
            facts.append(("Not reached", f"{answer.network.conditions.graph.node_count - len(costs):,}"))
        return Figures(f"{wording.count(len(costs), *noun)} reached", facts, note=answer.tree.root.note)
    if answer.result is None:
        return None
    route, notes = answer.result.route, list(dict.fromkeys(answer.result.route.notes))
    facts = [("Settled", f"{route.settled:,}"), ("Search", wording.elapsed(route.search_s))]
    if route.algorithm != inputs.algorithm:
        notes.append(f"{ALGORITHMS[STAND_IN].title} stands in while the hierarchy is prepared.")
    elif not ALGORITHMS[route.algorithm].optimal:
        notes.append(f"This need not be the {'shortest' if inputs.by == 'length' else 'fastest'} route.")
    if inputs.alternatives and len(route.points) == 2 and route.trace is not None and not answer.alternatives:
        notes.append("No other route is both good and really different.")
    return Figures(
        length_and_time(route),
        facts,
        note=" ".join(notes),
    )


def _area(square_metres: float) -> str:
    return f"{square_metres / 1e6:,.{2 if square_metres < 1e7 else 0}f} km²"


def table(answer: Answer | None) -> tuple[tuple[str, ...], list[Row]]:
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
        return _distances(answer.tree, answer.inputs.by)

    def amounts(metres: float, seconds: float) -> tuple[Cell, Cell]:
        return Cell(wording.distance(metres) if metres else "", metres), Cell(
            wording.duration(seconds) if metres else "", seconds
        )

    rows: list[Row] = [
        (n, step.text, *amounts(step.length_m, step.duration_s))
        for n, step in enumerate(answer.directions, 1)
    ]
    for number, other in enumerate(answer.alternatives, 1):
        rows.append(
            (
                "",
                Cell(f"Alternative {number}", role="accent_text"),
                *amounts(other.route.length_m, other.route.duration_s),
            )
        )
    return ("Step", "Instruction", "Distance", "Time"), rows


def _distances(tree: ShortestPathTree, by: str) -> tuple[tuple[str, ...], list[Row]]:
    map, spell = tree.conditions.map, wording.distance if by == "length" else wording.duration

    def title(node: int) -> str:
        return "" if node < 0 else node_label(map, node)

    rows: list[Row] = [
        (title(node), Cell(spell(cost := float(tree.node_costs[node])), cost), title(tree.previous[node]))
        for node in tree.reached[:MOST_LISTED].tolist()
    ]
    if rest := len(tree.reached) - len(rows):
        rows.append((Cell(f"{rest:,} more are in the export", role="muted"), "", ""))
    return ("Airport" if map.is_air else "Vertex", "Distance" if by == "length" else "Time", "From"), rows


def report(answer: Answer) -> Report:
    from routescope.core.paths.io.report import route_report, tree_report

    if answer.tree:
        return tree_report(answer.tree, "time" if answer.bands else answer.inputs.by, answer.bands)
    assert answer.result
    names = [point.name for point in answer.inputs.points if point.place]
    return route_report(answer.result.route, [each.route for each in answer.alternatives], names)
