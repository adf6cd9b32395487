"""Changing a plan by hand: moves and locks."""

from dataclasses import replace
from functools import partial
from typing import Protocol

from routescope.core.delivery.changes.keeping import is_pinned, lock_of, with_lock, with_pin
from routescope.core.delivery.inputs import Deliveries
from routescope.core.delivery.plan import Plan
from routescope.core.errors import RoutescopeError
from routescope.gui.modes.base import Host
from routescope.gui.modes.delivery import texts
from routescope.gui.modes.delivery.moves import Moved, Mover
from routescope.gui.modes.delivery.view import Selection, Target, View
from routescope.gui.widgets.card import Figures, ResultCard
from routescope.gui.widgets.notice import Remedy


class Owner(Protocol):
    host: Host
    card: ResultCard

    @property
    def current_view(self) -> View | None: ...
    def figures(self, view: View) -> Figures | None: ...
    def take(self, inputs: Deliveries, plan: Plan, description: str) -> None: ...
    def complain(self, error: RoutescopeError) -> None: ...


class HandEdits:
    def __init__(self, owner: Owner) -> None:
        self._owner, self._mover = owner, Mover(owner.host.jobs)
        self._tried: Target | None = None
        self._last: tuple[Plan | None, str] = None, ""

    def note_on(self, plan: Plan) -> str:
        """What the move that made this plan did to the totals."""
        return self._last[1] if plan is self._last[0] else ""

    def drag(self, order: int, target: Target | None, finished: bool) -> None:
        """While an order is held, the card shows what would come of letting it go."""
        is_news, self._tried = target != self._tried, None if finished else target
        if (view := self._owner.current_view) and (is_news or (finished and target)):
            self._mover.forget()
            self._owner.card.show_figures(self._owner.figures(view))
            if target:
                self.move(order, target, is_trial=not finished)

    def move(self, order: int, target: Target, is_trial: bool = False) -> None:
        owner, view = self._owner, self._owner.current_view
        if view is None or (before := view.plan) is None:
            return
        is_given = target.position is None

        def done(moved: Moved) -> None:
            note, name = texts.change(before, moved.plan), view.inputs.van_name(target.van)
            if (now := owner.current_view) is None or now.day is not view.day:
                return
            if is_trial:
                badge = f"If {name} takes it" if target.position is None else f"As stop {target.position + 1}"
                owner.card.show_figures(replace(texts.figures(moved.plan), badge=badge, note=note))
            else:
                self._last = moved.plan, note
                owner.take(*moved, "Give an order to another van" if is_given else "Move a stop in its route")

        def refused(error: RoutescopeError) -> None:
            owner.card.show_figures(replace(texts.figures(before), badge="", note=str(error)))

        self._mover.work_out(view, order, target, done, refused if is_trial else owner.complain)

    def lock(self, selection: Selection, is_locked: bool) -> None:
        """An order to its van, or else a van's route."""
        view = self._owner.current_view
        if view is None or view.plan is None:
            return
        van, order = view.fitted(selection)
        if van is None:
            return
        if order is None:
            inputs = with_lock(view.inputs, view.plan, van, "route" * is_locked)
        else:
            inputs = with_pin(view.inputs, view.plan, order, van if is_locked else None)
        description = f"{'Lock' if is_locked else 'Unlock'} {'a route' if order is None else 'an order'}"
        self._owner.take(inputs, replace(view.plan, moved=()), description)

    def lock_entries(self, view: View, selection: Selection) -> list[Remedy]:
        """For a context menu."""
        van, order = selection = view.fitted(selection)
        if van is None or van not in view.routes or (order is not None and len(view.calls_at[order]) > 1):
            return []
        name, is_locked = view.inputs.van_name(van), lock_of(view.inputs, van) == "route"
        title = f"{'Unlock' if is_locked else 'Lock'} the route of {name}"
        entries: list[Remedy] = [(title, partial(self.lock, Selection(van), not is_locked))]
        if order is not None and len(view.inputs.vans) > 1:
            is_locked = is_pinned(view.inputs, order)
            entries.insert(
                0,
                (
                    f"Unlock from {name}" if is_locked else f"Lock to {name}",
                    partial(self.lock, selection, not is_locked),
                ),
            )
        return entries
