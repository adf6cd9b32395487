"""The rules in the panel: a named set, a file, or each value by itself."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from routescope.core import wording
from routescope.core.crew.inputs import Crews
from routescope.core.crew.rules import RULES, SETTINGS, Rules
from routescope.gui.dialogs.files import choose_file, choose_target
from routescope.gui.widgets.basics import column, configured, label, plain_tip, row, tool_button
from routescope.gui.widgets.form import DropDown, Fold, Form

_IN_HOURS = {
    "max_duty_min",
    "max_flight_min",
    "min_rest_min",
    "max_rest_min",
    "max_away_min",
    "guarantee_min",
    "augmented_flight_min",
    "augmented_duty_min",
}
_PAY = {"money": ("hourly_rate", "hotel", "meals"), "us-pay": ("guarantee_min", "away_share")}
_FIRST_LIMITS = {
    "max_rest_min": 36 * 60,
    "max_away_min": 6 * 24 * 60,
    "augmented_flight_min": 15 * 60,
    "road_min": 90,
}
_FIRST_STEP = {"road_min": 5}
_NONE = {"augmented_flight_min": "No such crews", "road_min": "Not allowed"}
_PRESETS = {"brazil": "Brazil, 2012", "long-haul": "Long haul", "thesis": "Study of Gol, 2012"}
_TIP = (
    "Brazil: typical limits of 2012, and no statement of today's law.\n"
    "Long haul: the same, with extra pilots (an augmented crew) for long flights.\n"
    "Study of Gol: the limits of Cortez, Colucci and de Sá, to repeat their results. No time zones."
)


def _summary(rules: Rules) -> str:
    duty, rest, long = (
        f"{minutes / 60:.3g}\u00a0h"
        for minutes in (rules.max_duty_min, rules.min_rest_min, rules.duty_limits(True)[0])
    )
    augmented = f" ({long} with extra pilots)" * (rules.augmented_flight_min is not None)
    days = wording.count(rules.max_days, "day")
    return f"Duties up to {duty}{augmented}, rests from {rest}, trips up to {days}."


class RulesPanel(QWidget):
    edited = Signal(str, object, str)  # a path of the inputs, its new value, and what to call the change

    def __init__(self, open_file: Callable[[Path], object], save_file: Callable[[Path], object]) -> None:
        super().__init__()
        self._open_file, self._save_file, self._rules = open_file, save_file, Rules()
        self.presets = configured(
            DropDown(), accessibleName="Rules", placeholderText="Your own", toolTip=plain_tip(_TIP)
        )
        self.presets.addItems(list(_PRESETS.values()))
        self.presets.setFixedWidth(170)
        self.presets.activated.connect(lambda index: self._choose(list(_PRESETS)[index]))
        self.summary = label(kind="small", wrap=True)
        self.form = Form()
        for key in SETTINGS:
            self._add_field(key)
        self.form.check("one_clock", "Ignore time zones", "Take every time as it stands.")
        self.form.edited.connect(self._on_edit)
        files = (
            tool_button("Open rules…", self._open, "folder-open"),
            tool_button("Save rules…", self._save, "save"),
        )
        heading = row(label("Rules"), None, *files, self.presets, spacing=2)
        self.fold = Fold("Limits and rates", self.form)
        self.setLayout(column(heading, self.summary, self.fold, spacing=2))

    def show_inputs(self, crews: Crews) -> None:
        self._rules = crews.rules
        self.form.show_values(crews.rules)
        matches = (index for index, name in enumerate(_PRESETS) if self._under(name) == crews.rules)
        self.presets.setCurrentIndex(next(matches, -1))
        self.summary.setText(_summary(crews.rules))
        self.form.set_row_visible("augmented_duty_min", crews.rules.augmented_flight_min is not None)
        for cost, keys in _PAY.items():
            for key in keys:
                self.form.set_row_visible(key, cost == crews.cost)
        self.form.set_row_visible("deadhead_penalty", crews.deadheads)

    def _under(self, name: str) -> Rules:
        """The named limits, with the user's own rates."""
        rates = ("deadhead_penalty", *(key for keys in _PAY.values() for key in keys))
        return replace(RULES[name], **{key: getattr(self._rules, key) for key in rates})

    def _add_field(self, key: str) -> None:
        title, least, most, whole, optional = SETTINGS[key]
        none = _NONE.get(key, "No limit" * optional)
        if key in _IN_HOURS:
            self.form.number(key, title, 0 if optional else least / 60, most / 60, "h", 2, 0.5, 60, none)
        elif key.endswith("_min"):
            self.form.number(key, title, least - optional, most, "min", step=5, none=none)
        elif key == "away_share":
            self.form.number(key, title, 0, 100, "%", 1, 5, 0.01)
        elif whole:
            self.form.number(key, title, least - optional, most, none=none)
        else:
            tip = "Usually 1; under Money, two hours at the hourly rate." * optional
            self.form.number(key, title, least - optional, most, decimals=2, none="Usual" * optional, tip=tip)

    def _on_edit(self, key: str, value: Any, title: str) -> None:
        if key in SETTINGS and SETTINGS[key].whole and value is not None:
            # One step up from no limit would be a limit that allows nothing.
            is_first_step = getattr(self._rules, key) is None and self.form.fields[
                key
            ].value() < _FIRST_STEP.get(key, 1)
            value = _FIRST_LIMITS[key] if is_first_step else round(value)
        self.edited.emit(f"rules.{key}", value, title)

    def _choose(self, name: str) -> None:
        self.edited.emit("rules", self._under(name), "the rules")

    def _open(self) -> None:
        if path := choose_file(self, "Open rules", "Crew rules", [".toml"]):
            self._open_file(path)

    def _save(self) -> None:
        if path := choose_target(self, "Save the rules", "rules", [".toml"]):
            self._save_file(path)
