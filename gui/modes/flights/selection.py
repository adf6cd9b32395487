"""What the user looks at: an airport or a link, one of its rotations and a leg of that; or an aircraft."""

from collections.abc import Sequence
from dataclasses import dataclass

from routescope.core.flights.plan import Leg, Rotation
from routescope.gui.modes.flights.view import View


@dataclass(frozen=True)
class Selection:
    airports: tuple[str, ...] = ()  # one, or the two ends of a link
    rotation: int | None = None
    leg: int | None = None  # of the rotation
    aircraft: int | None = None  # of the timetable, in place of all these

    def rotations(self, view: View) -> Sequence[int]:
        """Those of the airport or the link, or else all."""
        if view.plan is None:
            return ()
        if not self.airports:
            return range(len(view.plan.rotations))
        own = view.airports[self.airports[0]].rotations if self.airports[0] in view.airports else []
        if len(self.airports) == 1:
            return own
        ends, rotations = set(self.airports), view.plan.rotations
        return [n for n in own if any({leg.origin, leg.destination} == ends for leg in rotations[n].legs)]

    def shown_legs(self, view: View) -> list[Sequence[Leg]]:
        """Those that stand out on the map and fly in playback, rotation by rotation."""
        if own := self.chosen_legs(view):
            return [own]
        return [view.plan.rotations[number].legs for number in self.rotations(view)] if view.plan else []

    def chosen_legs(self, view: View) -> Sequence[Leg]:
        """Of the rotation or the aircraft."""
        if view.plan and view.plan.timetable and self.aircraft is not None:
            return [view.plan.legs[flight] for flight in view.plan.timetable.aircraft[self.aircraft].flights]
        return rotation.legs if (rotation := self.chosen_rotation(view)) else ()

    def chosen_rotation(self, view: View) -> Rotation | None:
        return None if view.plan is None or self.rotation is None else view.plan.rotations[self.rotation]

    def chosen_leg(self, view: View) -> Leg | None:
        rotation = self.chosen_rotation(view)
        return None if rotation is None or self.leg is None else rotation.legs[self.leg]
