"""The inputs in the panel: the depot, where a day comes from, and the rules."""

from collections.abc import Callable
from dataclasses import dataclass

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from routescope.core.delivery.inputs import MAX_HOURS, MAX_MINUTES, MAX_ORDERS, Deliveries
from routescope.gui.widgets.basics import boxed, button, column, label, row, tool_button
from routescope.gui.widgets.choices import Segments
from routescope.gui.widgets.form import Fold, Form, with_value
from routescope.gui.widgets.place_field import PlaceField

_PRESETS = {"one-van": "One van", "one-van-timed": "One, timed", "fleet": "Whole fleet"}
_AIMS = {"cost": "Cost", "vans": "Vans", "on-time": "On time", "balanced": "Even"}
_TIPS = {
    "one-van": "The largest van alone, with no regard to times.",
    "one-van-timed": "The largest van alone, keeping to the wished times.",
    "fleet": "As many vans as it takes.",
    "vans": "The fewest vans, then the least lateness, then the least duration.",
    "on-time": "The least lateness, then the fewest vans, then the least duration.",
    "cost": "The least money, for vans, kilometres, hours and lateness.",
    "balanced": "The fewest vans, then the least lateness, then the shortest longest day.",
}
_CAPTION_WIDTH = 48


@dataclass(frozen=True)
class Recipe:
    """For a generated day."""

    orders: int = 60
    vans: int | None = None
    seed: int = 0


def _captioned(caption: str, field: QWidget) -> QWidget:
    title = label(caption, "muted")
    title.setFixedWidth(_CAPTION_WIDTH)
    return boxed(row(title, field, spacing=4))


def _segments(name: str, titles: dict[str, str]) -> Segments:
    made = Segments(name, titles)
    made.set_tips({key: _TIPS[key] for key in titles})
    return made


class DayPanel(QWidget):
    edited = Signal(str, object, str)  # as a form's
    file_wanted = Signal()
    example_wanted = Signal()
    day_wanted = Signal(object)  # a recipe

    def __init__(self, depot: PlaceField, make_form: Callable[[], Form]) -> None:
        super().__init__()
        self.depot, self._recipe = depot, Recipe()
        depot.chosen.connect(lambda place: self.edited.emit("depot", place, "The depot"))
        self.presets, self.priorities = _segments("Preset", _PRESETS), _segments("Priority", _AIMS)
        self.presets.chosen.connect(lambda key: self.edited.emit("preset", key, "The preset"))
        self.priorities.chosen.connect(lambda key: self.edited.emit("priority", key, "The priority"))
        self.drags = Segments(
            "Dragging an order changes", {"van": "To a van or stop", "place": "To a new place"}
        )
        self.drags.set_value("van")
        self.rules, self.more_rules = _rules(make_form()), _more_rules(make_form())
        self._more = Fold("More rules", self.more_rules)
        self.second_example = tool_button(
            "Example with shifts and breaks", self.example_wanted.emit, "sparkles", "link"
        )
        self._instance = label(kind="muted", wrap=True)
        self._street_rows = _captioned("Depot", depot), _captioned("Drag", self.drags)
        self._preset_row, self._priority_row = (
            _captioned("Use", self.presets),
            _captioned("Aim", self.priorities),
        )
        self.setLayout(
            column(
                *(self._sources(), self._instance, self._street_rows[0], self._preset_row),
                *(self._priority_row, self._street_rows[1], Fold("Rules", self.rules, self._more)),
                spacing=6,
            )
        )

    def _sources(self) -> QWidget:
        self.recipe = Form()
        self.recipe.number("orders", "Orders", 1, MAX_ORDERS, step=10)
        self.recipe.number("vans", "Vans", 0, MAX_ORDERS, none="Automatic")
        self.recipe.number("seed", "Seed of the day", 0, 2**31 - 1)
        self.recipe.show_values(self._recipe)
        self.recipe.edited.connect(self._edit_recipe)
        self._generator = boxed(column(self.recipe, button("Generate", self._generate), spacing=6))
        self._generator.hide()
        opening = tool_button("Open a file…", self.file_wanted.emit, "folder-open", "link")
        opening.setToolTip("A table of orders, an order book or a VRPLIB instance")
        generating = tool_button("Generate a day…", self._toggle_generator, "circle-plus", "link")
        return boxed(
            column(
                row(opening, generating, None, spacing=2),
                row(self.second_example, None),
                self._generator,
                spacing=4,
            )
        )

    def show_inputs(self, inputs: Deliveries) -> None:
        instance = inputs.instance
        self.presets.set_value(inputs.preset)
        self.priorities.set_value(inputs.priority)
        self._instance.setText(
            f"{instance.name}, a VRPLIB instance. The aim is the least distance." if instance else ""
        )
        self._instance.setVisible(instance is not None)
        for each in (*self._street_rows, self._preset_row, self._priority_row, self._more):
            each.setVisible(instance is None)
        self._priority_row.setEnabled(inputs.preset == "fleet")
        self.more_rules.set_row_visible("late_cost", inputs.priority == "cost")
        for path in ("opening_s", "early_min", "late_min", "radius_m"):
            self.rules.set_row_visible(path, instance is None)

    def _toggle_generator(self) -> None:
        self._generator.setVisible(self._generator.isHidden())

    def _edit_recipe(self, path: str, value: object) -> None:
        self._recipe = with_value(self._recipe, path, value)

    def _generate(self) -> None:
        for box in self.recipe.fields.values():
            box.interpretText()  # the button takes no focus, so what was typed is not yet entered
        self._generator.hide()
        self.day_wanted.emit(self._recipe)


def _rules(form: Form) -> Form:
    form.clock("opening_s", "Opening time", "Vans leave at this time or later.")
    form.number("early_min", "Allowed early", 0, MAX_MINUTES, "min", 1, tip="A van that is earlier waits.")
    form.number("late_min", "Allowed late", 0, MAX_MINUTES, "min", 1, tip="Lateness counts from here on.")
    form.number("radius_m", "Delivery radius", 0, 1e6, "km", 3, 0.5, 1000, "No limit", "As the crow flies.")
    form.check("split", "Vans may share an order", "Only where that saves a van, or nothing else fits.")
    form.check("hard_windows", "Never be late", "An order that cannot be on time is not served.")
    return form


def _more_rules(form: Form) -> Form:
    """A van's own shift, breaks and costs are columns of its table."""
    form.number(
        "max_hours", "Longest day", 0, MAX_HOURS, "h", 1, 0.5, none="No limit", tip="For vans that give none."
    )
    form.number("margin_min", "Margin", 0, MAX_MINUTES, "min", tip="Every window closes this much sooner.")
    price = "Of being late at a stop, and again of each minute. By default, an hour of the dearest van."
    form.number("late_cost", "Price of lateness", 0, 1e6, decimals=2, none="Automatic", tip=price)
    form.check(
        "one_stop_per_address", "One stop for an address", "The van parks once for all its orders there."
    )
    form.check(
        "most_customers", "Serve the most customers", "When not all fit. Otherwise, the most quantity."
    )
    form.check("use_all_vans", "Use all vans", "Share the work evenly among them.")
    return form
