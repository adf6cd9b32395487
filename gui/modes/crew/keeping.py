"""What becomes of the pairings when one is locked or freed, and when the inputs are edited."""

from dataclasses import replace

from routescope.core.crew.inputs import Crews
from routescope.core.project.document import ModeState
from routescope.gui.modes.crew.view import View


def only_locked(crews: Crews) -> Crews:
    """Without the pairings that were merely kept through an edit."""
    return replace(crews, kept=tuple(each for each in crews.kept if each.locked))


def through_edit(old: Crews, new: Crews, view: View | None) -> Crews:
    """After a leg is changed, all pairings that still hold are kept. After other edits, the locked ones."""
    if new.kept is not old.kept:
        return new
    if new.legs is old.legs:
        return only_locked(new)
    if set(map(id, new.legs)).isdisjoint(map(id, old.legs)) and set(new.legs).isdisjoint(old.legs):
        return replace(new, kept=())  # another timetable
    if view is None or view.crews is not old or view.plan is None:
        return new
    kept = (
        replace(each, locked=True) if index in view.locks else each
        for index, each in enumerate(view.keepable)
    )
    return replace(new, kept=tuple(kept))


def with_locks(state: ModeState, view: View, pairings: set[int]) -> ModeState:
    """Just these pairings of the view's plan are locked, and the plan stays."""
    plan = view.plan
    assert plan
    kept = tuple(replace(view.keepable[index], locked=True) for index in sorted(pairings))
    if plan.kept:  # what was proven held only for plans with the pairings that were kept then
        plan = replace(plan, bound=view.free_bound, optimal=False, relaxation=None, kept=0)
    return replace(state, inputs=replace(view.crews, kept=kept), plan=plan)
