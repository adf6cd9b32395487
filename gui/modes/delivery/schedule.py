"""The timeline tab: driving, waiting and serving against each window, with a lane for each van or stop."""

from dataclasses import replace

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from routescope.core.delivery.plan import Plan, Units
from routescope.gui import theme
from routescope.gui.modes.delivery import texts
from routescope.gui.modes.delivery.view import Call, DrawnRoute, Selection, View
from routescope.gui.widgets.bar_key import BarKey
from routescope.gui.widgets.basics import column, row
from routescope.gui.widgets.choices import Segments
from routescope.gui.widgets.timeline import Bar, Lane, Style, Timeline, clock_text

_KEY: tuple[tuple[str, Style, str], ...] = (
    ("Driving", "thin", "working"),
    ("Waiting", "hatched", "working"),
    ("Serving", "solid", "working"),
    ("Late", "solid", "closed"),
    ("Window", "band", "accent"),
)

Details = dict[str, list[tuple[Selection, Lane]]]  # the lanes by van and by stop, each with its owner


class Schedule(QWidget):
    selected = Signal(object)
    moved = Signal(int, int)  # an order's row, and the van that it was dragged to

    def __init__(self) -> None:
        super().__init__()
        self._view: View | None = None
        self._details: Details = {}
        self._selection = Selection()
        self._lanes: list[Lane] = []
        self._owners: list[Selection] = []  # of each lane
        self.detail = Segments("A lane for each", {"van": "By van", "stop": "By stop"})
        self.detail.set_value("van")
        self.detail.chosen.connect(lambda _: self.show_view(self._view, self._details))
        self.timeline = Timeline("Timeline", "Plan, and see every van's day here.", can_drag=True)
        self.timeline.lane_selected.connect(self._on_lane)
        self.timeline.bar_dropped.connect(self._on_drop)
        heading = row(self.detail, None, BarKey(_KEY), margins=(8, 2, 8, 0))
        self.setLayout(column(heading, self.timeline, spacing=0))

    def show_view(self, view: View | None, details: Details) -> None:
        self._view, self._details = view, details
        self._selection = view.fitted(self._selection) if view else Selection()
        lanes = details.get(self.detail.value, [])
        if view and view.plan:
            self.timeline.tick_text = Units(view.plan.abstract).clock if view.plan.abstract else clock_text
        self._owners, self._lanes = [owner for owner, _ in lanes], [lane for _, lane in lanes]
        self.select(self._selection)

    def select(self, selection: Selection) -> None:
        """Silently. In a van's lane, only the selected order's window shows, as they overlap."""
        view, lanes, self._selection = self._view, list(self._lanes), selection
        fitting = (
            index
            for wanted in (selection, Selection(selection.van))
            for index, owner in enumerate(self._owners)
            if wanted.van is not None and wanted in (owner, Selection(owner.van))
        )
        lane = next(fitting, -1)
        if view and view.plan and lane >= 0 and selection.order is not None and self.detail.value == "van":
            window = _window(view, view.plan, selection.order, lanes[lane].swatch)
            lanes[lane] = replace(lanes[lane], bars=[*window, *lanes[lane].bars])
        self.timeline.show_lanes(lanes)
        self.timeline.select(lane, selection.order)

    def _on_lane(self, lane: int) -> None:
        owner, key = self._owners[lane] if lane >= 0 else Selection(), self.timeline.selected_key
        self.selected.emit(owner._replace(order=key) if isinstance(key, int) else owner)

    def _on_drop(self, order: int, lane: int) -> None:
        if (van := self._owners[lane].van) is not None:
            self.moved.emit(order, van)


def lanes_of(view: View) -> Details:
    return {"van": _by_van(view, view.plan), "stop": _by_stop(view, view.plan)} if view.plan else {}


def _by_van(view: View, plan: Plan) -> list[tuple[Selection, Lane]]:
    bars = {van: [_driving(plan, drawn)] for van, drawn in view.routes.items()}
    for call in view.calls:
        bars[call.drawn.route.van] += _at_the_door(view, plan, call)
    lanes = [
        (Selection(van), Lane(own.route.name, bars[van], own.colour)) for van, own in view.routes.items()
    ]
    return lanes + [
        (Selection(van), Lane(f"{view.inputs.van_name(van)}, idle", [])) for van in view.idle_vans
    ]


def _by_stop(view: View, plan: Plan) -> list[tuple[Selection, Lane]]:
    lanes = []
    for call in view.calls:
        route, stop, colour = call.drawn.route, call.stop, call.drawn.colour
        left = route.stops[call.number - 2].end_s if call.number > 1 else route.departure_s
        ends = [(left, stop.arrival_s), *[(stop.end_s, route.return_s)] * (call.number == len(route.stops))]
        drives = [
            Bar(*each, colour, "thin", tip=f"Driving\n{Units(plan.abstract).duration(each[1] - each[0])}")
            for each in ends
        ]
        bars = [*_window(view, plan, stop.order, colour), *drives, *_at_the_door(view, plan, call)]
        title = f"{call.number}. {texts.order_title(view, stop.order)}"
        lanes.append((Selection(route.van, stop.order), Lane(title, bars, colour)))
    return lanes


def _driving(plan: Plan, drawn: DrawnRoute) -> Bar:
    tip = "\n".join([drawn.route.name, *texts.van_lines(plan, drawn)])
    return Bar(drawn.route.departure_s, drawn.route.return_s, drawn.colour, "thin", tip=tip)


def _at_the_door(view: View, plan: Plan, call: Call) -> list[Bar]:
    stop, colour = call.stop, call.drawn.colour
    tip = texts.order_tip(view, stop.order)
    shade = theme.current().closed if stop.lateness_s else colour
    bars = [Bar(stop.start_s, stop.end_s, shade, text=str(call.number), tip=tip, key=stop.order)]
    if (waited := stop.start_s - stop.arrival_s) >= 1:
        tip = f"Waiting\n{Units(plan.abstract).duration(waited)}, for {texts.order_title(view, stop.order)}"
        bars[:0] = [
            Bar(stop.arrival_s, stop.start_s, colour, style, tip=tip) for style in ("hollow", "hatched")
        ]
    return bars


def _window(view: View, plan: Plan, order: int, colour: str) -> list[Bar]:
    """Cut to the day, so that showing a window never shifts the axis."""
    client, (first, last) = plan.clients[order], view.hours
    opens = first if client.ready_s is None else max(client.ready_s, first)
    closes = last if client.due_s is None else min(client.due_s, last)
    words = Units(plan.abstract).window(client)
    return [Bar(opens, closes, colour, "band", tip=f"Window\n{words}")] if words and opens <= closes else []
