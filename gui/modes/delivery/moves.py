"""Giving an order to another van by hand: tried while it is dragged, and made when it is let go."""

from collections.abc import Callable
from functools import partial

from routescope.core.delivery.changes.moves import move_order
from routescope.core.delivery.plan import Plan
from routescope.core.errors import RoutescopeError
from routescope.core.monitor import Monitor
from routescope.gui.canvas.input.picking import Pick
from routescope.gui.modes.delivery.scene import Scene
from routescope.gui.modes.delivery.view import View
from routescope.gui.shell.jobs import JobRunner

_LANE = "delivery move"
_REACH_PIXELS = 24


def van_under(view: View, scene: Scene, pick: Pick, order: int) -> int | None:
    """The van, other than the order's own, whose stop or route it is held over."""
    calls = view.calls_at.get(order, [])
    own = calls[0].drawn.route.van if len(calls) == 1 else None
    if isinstance(pick.key, int) and pick.key in view.calls_at:
        return next(
            (each.drawn.route.van for each in view.calls_at[pick.key] if each.drawn.route.van != own), None
        )
    drawn = scene.route_at(pick, _REACH_PIXELS, but=own)
    return drawn.route.van if drawn else None


class Mover:
    def __init__(self, jobs: JobRunner) -> None:
        self._jobs = jobs

    def work_out(
        self,
        view: View,
        order: int,
        van: int,
        done: Callable[[Plan], object],
        failed: Callable[[RoutescopeError], object],
    ) -> None:
        self._jobs.start(_LANE, partial(_move, view, order, van), done, failed, "Moving the order")

    def forget(self) -> None:
        self._jobs.drop(_LANE)


def _move(view: View, order: int, van: int, monitor: Monitor) -> Plan:
    assert view.plan
    return move_order(view.day.problem(monitor), view.plan, order, van)
