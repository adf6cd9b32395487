"""The strip that tells of the selected stop or car park, and changes it."""

from PySide6.QtCore import Signal

from routescope.core import wording
from routescope.core.errands.editing import START, PlaceRef, parks_at
from routescope.gui.modes.errands import texts
from routescope.gui.modes.errands.times import StopTimes
from routescope.gui.modes.errands.view import Range, View
from routescope.gui.widgets.basics import boxed, column, tool_button
from routescope.gui.widgets.choices import Segments
from routescope.gui.widgets.selection_card import SelectionFrame


class SelectionCard(SelectionFrame):
    parking_chosen = Signal(bool)
    shifted = Signal(int)  # by this many places in the list of stops

    def __init__(self) -> None:
        super().__init__()
        self.parking = Segments(
            "Parking",
            {"park": "Park and walk", "drive": "Drive through"},
            {"park": "footprints", "drive": "car"},
        )
        self.parking.chosen.connect(lambda key: self.parking_chosen.emit(key == "park"))
        self.earlier = tool_button("Visit earlier", lambda: self.shifted.emit(-1), "arrow-up")
        self.later = tool_button("Visit later", lambda: self.shifted.emit(1), "arrow-down")
        self.times = StopTimes()
        self.lay_out(boxed(column(self.parking, self.times, spacing=6)), self.earlier, self.later)

    def show_place(self, view: View | None, ref: PlaceRef | None, reach: Range | None) -> None:
        self.setVisible(view is not None and ref is not None)
        if view is None or ref is None:
            return
        errands, lines = view.errands, []
        if ref.kind == "car park":
            lot = view.lots[ref.row]
            title, lines = lot.terms.name, texts.car_park_lines(lot)
        else:
            title = view.places[ref].name if ref in view.places else f"This {ref.kind} is not on the map"
        if reach:
            free = sum(not view.lots[each].terms.full for each in reach.walks_m)
            lines.append(
                f"{wording.count(free, 'car park')} with room within {wording.distance(errands.max_walk_m)}"
            )
        self.title.setText(title)
        self.detail.setText("\n".join(lines))
        self.detail.setVisible(bool(lines))
        self.parking.setVisible(ref.kind != "car park" and ref != START)
        self.parking.set_value("park" if parks_at(errands, ref) else "drive")
        has_times = ref.kind == "stop" and (errands.has_clock or bool(errands.stops[ref.row].after))
        self.times.setVisible(has_times)
        if has_times:
            places = (view.places.get(PlaceRef("stop", at)) for at in range(len(errands.stops)))
            names = [
                place.name if place else stop.place for place, stop in zip(places, errands.stops, strict=True)
            ]
            self.times.show_stop(errands, ref.row, names)
        for button, end in ((self.earlier, 0), (self.later, len(errands.stops) - 1)):
            button.setVisible(ref.kind == "stop" and errands.keep_order)
            button.setEnabled(ref.row != end)
