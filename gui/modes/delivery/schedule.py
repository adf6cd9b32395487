"""The timeline tab: driving, waiting and serving against each window, with a lane for each van or stop."""

from dataclasses import replace

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from routescope.core.delivery.plan import Break, Plan, Reload, Stop, Units
from routescope.gui import theme
from routescope.gui.modes.delivery import texts
from routescope.gui.modes.delivery.view import Call, DrawnRoute, Selection, Target, View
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
    dragged = Signal(int, object, bool)  # an order's row, its target if it has one, and whether it is let go

    def __init__(self) -> None:
        super().__init__()
        self._view: View | None = None
        self._details: Details = {}
        self._selection, self._is_dragging = Selection(), False
        self._lanes: list[Lane] = []
        self._owners: list[Selection] = []  # of each lane
        self.detail = Segments("A lane for each", {"van": "By van", "stop": "By stop"})
        self.detail.set_value("van")
        self.detail.chosen.connect(lambda _: self.show_view(self._view, self._details))
        self.timeline = Timeline("Timeline", "Plan, and see every van's day here.", can_drag=True)
        self.timeline.lane_selected.connect(self._on_lane)
        self.timeline.bar_dragged.connect(self._on_drag)
        self._break_key, self._reload_key = (
            BarKey([("Break", "hollow", "working")]),
            BarKey([("Reload", "solid", "text")]),
        )
        heading = row(
            self.detail, None, BarKey(_KEY), self._break_key, self._reload_key, margins=(8, 2, 8, 0)
        )
        self.setLayout(column(heading, self.timeline, spacing=0))

    def show_view(self, view: View | None, details: Details) -> None:
        self._view, self._details = view, details
        self._selection = view.fitted(self._selection) if view else Selection()
        runs = view.plan.runs if view and view.plan else ()
        self._break_key.setVisible(any(route.breaks for route in runs))
        self._reload_key.setVisible(any(route.reloads for route in runs))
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

    def _on_drag(self, order: int, lane: int, clock_s: float, finished: bool) -> None:
        view, van = self._view, self._owners[lane].van if 0 <= lane < len(self._owners) else None
        own = [call for call in view.calls_at.get(order, ()) if call.drawn.route.van == van] if view else []
        target = None if van is None else Target(van)
        if view and own and van is not None:
            others = [stop for stop in own[0].drawn.route.stops if stop.order != order]
            position = sum(stop.start_s + stop.end_s < 2 * clock_s for stop in others)
            if self.detail.value == "stop":
                position = view.calls[lane].number - 1
            # A click on a narrow bar must not count as a drag past its neighbour.
            self._is_dragging |= not finished
            stays = not self._is_dragging or any(position == call.number - 1 for call in own)
            target = None if stays else Target(van, position)
        self._is_dragging &= not finished
        self.dragged.emit(order, target, finished)


def lanes_of(view: View) -> Details:
    return {"van": _by_van(view, view.plan), "stop": _by_stop(view, view.plan)} if view.plan else {}


def _by_van(view: View, plan: Plan) -> list[tuple[Selection, Lane]]:
    bars = {van: [_driving(plan, drawn)] for van, drawn in view.routes.items()}
    for call in view.calls:
        bars[call.drawn.route.van] += _at_the_door(view, plan, call)
    for van, drawn in view.routes.items():
        bars[van] += _pauses(plan, drawn, drawn.route.departure_s, drawn.route.return_s)
    lanes = [
        (Selection(van), Lane(texts.van_title(view, van), bars[van], own.colour))
        for van, own in view.routes.items()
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
        bars += _pauses(
            plan, call.drawn, left, route.return_s if call.number == len(route.stops) else stop.start_s
        )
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
    return [*_waiting(plan, call.drawn, stop, texts.order_title(view, stop.order)), *bars]


def _waiting(plan: Plan, drawn: DrawnRoute, call: Stop | Reload, what: str) -> list[Bar]:
    waited = drawn.route.wait_at(call)
    tip = f"Waiting\n{Units(plan.abstract).duration(waited)}, for {what}"
    styles: tuple[Style, ...] = ("hollow", "hatched") if waited >= 1 else ()
    return [Bar(call.arrival_s, call.start_s, drawn.colour, style, tip=tip) for style in styles]


def _pauses(plan: Plan, drawn: DrawnRoute, first: float, last: float) -> list[Bar]:
    """The reloads and the breaks between two moments. A break lies on top of the wait that it is part of."""
    route, bars = drawn.route, []
    pauses: list[Break | Reload] = [*route.reloads, *route.breaks]
    for each in (each for each in pauses if first - 1 <= each.start_s and each.end_s <= last + 1):
        tip = texts.pause_tip(plan, route, each)
        if isinstance(each, Reload):
            bars += _waiting(plan, drawn, each, "orders to be ready")
            bars.append(
                Bar(each.start_s, each.end_s, theme.current().text, "solid", "Reload", tip, short_text="R")
            )
        else:
            bars.append(Bar(each.start_s, each.end_s, drawn.colour, "hollow", "Break", tip, short_text="B"))
    return bars


def _window(view: View, plan: Plan, order: int, colour: str) -> list[Bar]:
    """Cut to the day, so that showing a window never shifts the axis."""
    client, (first, last) = plan.clients[order], view.hours
    windows = client.windows or [(client.ready_s or first, last if client.due_s is None else client.due_s)]
    spans, words = (
        [(max(opens, first), min(closes, last)) for opens, closes in windows],
        Units(plan.abstract).window(client),
    )
    return [
        Bar(*span, colour, "band", tip=f"Window\n{words}") for span in spans if words and span[0] <= span[1]
    ]
