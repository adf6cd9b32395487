"""Moving an order by hand, to another van or within its route: tried in a drag, and made at its end."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from routescope.core.delivery.advice import advised
from routescope.core.delivery.changes.keeping import with_lock, with_pin
from routescope.core.delivery.changes.moves import move_order
from routescope.core.delivery.inputs import Deliveries
from routescope.core.delivery.plan import Plan
from routescope.core.errors import RoutescopeError
from routescope.core.monitor import Monitor
from routescope.gui.canvas.input.picking import Pick
from routescope.gui.modes.delivery.scene import Scene
from routescope.gui.modes.delivery.view import Target, View
from routescope.gui.shell.jobs import JobRunner

_LANE = "delivery move"
_REACH_PIXELS = 24


class Moved(NamedTuple):
    """`inputs` lock what was done, so that it outlasts the next plan."""

    inputs: Deliveries
    plan: Plan


def target_under(view: View, scene: Scene, pick: Pick, order: int) -> Target | None:
    """An order takes the turn of a stop of its own van, and joins another van over its stop or route."""
    calls = view.calls_at.get(order, [])
    own = calls[0].drawn.route.van if len(calls) == 1 else None
    if (row := scene.order_at(pick)) == order:
        return None
    if row in view.calls_at:
        call = next(
            (each for each in view.calls_at[row] if each.drawn.route.van != own), view.calls_at[row][0]
        )
        return Target(call.drawn.route.van, call.number - 1 if call.drawn.route.van == own else None)
    drawn = scene.route_at(pick, _REACH_PIXELS, but=own)
    return Target(drawn.route.van) if drawn else None


class Mover:
    def __init__(self, jobs: JobRunner) -> None:
        self._jobs = jobs

    def work_out(
        self,
        view: View,
        order: int,
        target: Target,
        done: Callable[[Moved], object],
        failed: Callable[[RoutescopeError], object],
    ) -> None:
        self._jobs.start(_LANE, partial(_move, view, order, target), done, failed, "Moving the order")

    def forget(self) -> None:
        self._jobs.drop(_LANE)


def _move(view: View, order: int, target: Target, monitor: Monitor) -> Moved:
    assert view.plan
    problem = view.day.by_hand.problem(monitor)
    plan = advised(problem, move_order(problem, view.plan, order, *target))
    inputs = with_pin(view.inputs, plan, order, target.van)
    return Moved(inputs if target.position is None else with_lock(inputs, plan, target.van, "order"), plan)
