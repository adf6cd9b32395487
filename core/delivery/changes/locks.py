"""The routes that are kept, and their locks, as the search takes them."""

from dataclasses import replace

from routescope.core.delivery.inputs import KeptRoute
from routescope.core.delivery.problem import BREAK, RELOAD, Problem, Visit
from routescope.core.delivery.scheduling import schedule, tidy, with_breaks


def with_kept(problem: Problem) -> Problem:
    """The problem with the routes that its inputs keep. A lock that cannot hold is lifted, with a note."""
    kept, locks, notes, fleet = {}, {}, list(problem.notes), set(problem.fleet)
    totals: dict[int, int] = {}
    for row, quantity in (
        visit for route in problem.inputs.kept if route.van in fleet for visit in route.visits
    ):
        totals[row] = totals.get(row, 0) + quantity
    for route in (each for each in problem.inputs.kept if each.visits):
        if route.van is None or route.van not in fleet:
            continue
        visits = kept[route.van] = tidy(_visits(problem, route, totals))
        if not route.lock or not any(node > 0 for node, _ in visits):
            continue
        if schedule(problem, route.van, visits)[1]:
            visits = kept[route.van] = with_breaks(problem, route.van, visits)
        if faults := schedule(problem, route.van, visits)[1]:
            notes.append(f"The lock on the route of {route.name} does not hold today. {faults[0].text}")
        else:
            locks[route.van] = route.lock
    # A part of an order cannot be locked apart from the rest, so the vans that share it are locked too.
    while sharing := [
        van
        for held in [{node for van in locks for node, _ in kept[van] if node > 0}]
        for van, visits in kept.items()
        if van not in locks and any(node in held for node, _ in visits)
    ]:
        if any(schedule(problem, van, kept[van])[1] for van in sharing):
            notes.append(
                "The locks do not hold today, as a locked van shares an order with one that must change."
            )
            locks = {}
        else:
            locks |= dict.fromkeys(sharing, "order")
    return replace(problem, kept=kept, locks=locks, notes=tuple(notes))


def _visits(problem: Problem, route: KeptRoute, totals: dict[int, int]) -> list[Visit]:
    """Without orders that are gone or whose parts no longer add up."""
    visits: list[Visit] = []
    for row, quantity in route.visits:
        if row == KeptRoute.BREAK:
            visits.append(BREAK)
        elif row == KeptRoute.RELOAD:
            visits.append(RELOAD)
        elif (node := problem.node_of.get(row)) and totals[row] == problem.quantity[node]:
            visits += [(node, quantity)] * bool(quantity == totals[row] or problem.divisible[node])
    return visits
