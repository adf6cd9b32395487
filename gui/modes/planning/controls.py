"""A planner's choice of method, with the seed and the time limit folded under it."""

from collections.abc import Mapping, Sequence
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from routescope.core.planning.methods import Effort, Method
from routescope.core.project.document import ModeState
from routescope.gui.widgets.basics import Part, column, label, section
from routescope.gui.widgets.choices import Chips
from routescope.gui.widgets.form import Fold, Form, with_value


class MethodControls(QWidget):
    edited = Signal(str, object, str)  # the method, the effort, and what to call the change

    def __init__(self, methods: Mapping[str, Method[Any, Any]]) -> None:
        super().__init__()
        self._methods, self._state = methods, ModeState()
        self.chips = Chips("Method", {key: each.title for key, each in methods.items()})
        self.chips.chosen.connect(lambda key: self.edited.emit(key, self._state.effort, "Choose a method"))
        self._explanation = label(kind="small", wrap=True)
        self.effort = Form()
        self.effort.number("time_limit_s", "Time limit", 0, 86_400, "s", 1, none="Automatic")
        self.effort.number("seed", "Seed", 0, 2**31 - 1)
        self.effort.edited.connect(self._on_effort)
        self._layout = column(section("Method", self.chips, self._explanation))
        self.setLayout(self._layout)

    def add_options(self, options: Sequence[Part]) -> None:
        self.options = Fold("Options", *options, self.effort)
        self._layout.addWidget(self.options)

    def show_state(self, state: ModeState, refusals: Mapping[str, str]) -> None:
        """`refusals` has the reason of each method that will not take the problem."""
        self._state = state
        tips = {key: refusals.get(key) or each.explanation for key, each in self._methods.items()}
        self.chips.set_value(state.method)
        self.chips.set_tips(tips, struck=refusals)
        self._explanation.setText(tips.get(state.method, ""))
        self.effort.show_values(state.effort)

    def _on_effort(self, path: str, value: Any, title: str) -> None:
        effort: Effort = with_value(self._state.effort, path, value)
        self.edited.emit(self._state.method, effort, f"Change the {title.lower()}")
