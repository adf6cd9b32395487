"""The strip that tells of the selected stop or car park, and changes it."""

from PySide6.QtCore import Signal

from routescope.core import wording
from routescope.core.errands.editing import START, PlaceRef, parks_at
from routescope.gui.modes.errands import texts
from routescope.gui.modes.errands.view import Range, View
from routescope.gui.widgets.basics import tool_button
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
        self.lay_out(self.parking, self.earlier, self.later)

    def show_thing(self, view: View | None, thing: PlaceRef | None, reach: Range | None) -> None:
        self.setVisible(view is not None and thing is not None)
        if view is None or thing is None:
            return
        errands, lines = view.errands, []
        if thing.kind == "car park":
            lot = view.lots[thing.row]
            title, lines = lot.terms.name, texts.car_park_lines(lot)
        else:
            title = (
                view.places[thing].name if thing in view.places else f"This {thing.kind} is not on the map"
            )
        if reach:
            free = sum(not view.lots[each].terms.full for each in reach.walks_m)
            lines.append(
                f"{wording.count(free, 'car park')} with room within {wording.distance(errands.max_walk_m)}"
            )
        self.title.setText(title)
        self.detail.setText("\n".join(lines))
        self.detail.setVisible(bool(lines))
        self.parking.setVisible(thing.kind != "car park" and thing != START)
        self.parking.set_value("park" if parks_at(errands, thing) else "drive")
        for button, end in ((self.earlier, 0), (self.later, len(errands.stops) - 1)):
            button.setVisible(thing.kind == "stop" and errands.keep_order)
            button.setEnabled(thing.row != end)
