"""The head of the window: menus, the search box, the modes, undo and export."""

from collections.abc import Callable

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QMenu, QToolButton, QWidget

from routescope.gui.modes.catalogue import MODES
from routescope.gui.shell.map_search import MapSearch
from routescope.gui.shell.session import Session
from routescope.gui.widgets.basics import native_keys, plain_tip, row, rule, tool_button
from routescope.gui.widgets.choices import Choices

_FIRST_BY_AIR = "flights"


class TopBar(QWidget):
    menu_shown = Signal()

    def __init__(self, session: Session, search: MapSearch, show_lab: Callable[[], object]) -> None:
        super().__init__()
        self._session, self.search = session, search
        self.menus = {
            "Map": tool_button("Map", kind="menu"),
            "Project": tool_button("Project", kind="menu"),
            "View": tool_button("View", kind="menu"),
            "Export": tool_button("Export", kind="menu"),
            "Help": tool_button("Help", icon_name="info"),
        }
        self.modes = Choices("Mode", {key: each.title for key, each in MODES.items()}, "tab", {})
        self.modes.set_tips(
            {
                key: f"{each.purpose} ({native_keys(f'Ctrl+{n}')})"
                for n, (key, each) in enumerate(MODES.items(), 1)
            }
        )
        self.modes.setLayout(tabs := row(*self.modes.buttons.values(), spacing=2))
        tabs.insertWidget(list(MODES).index(_FIRST_BY_AIR), divider := rule(vertical=True))
        divider.setFixedHeight(18)
        self.undo_button = tool_button("Undo", session.undo, "undo-2")
        self.redo_button = tool_button("Redo", session.redo, "redo-2")
        self.lab_button = tool_button("Algorithm lab", show_lab, "flask-conical")
        search.setMinimumWidth(170)
        search.setMaximumWidth(380)

        *menus, help_button = self.menus.values()
        left, right = (
            row(*menus, spacing=0),
            row(self.undo_button, self.redo_button, self.lab_button, help_button, spacing=0),
        )
        self.setLayout(
            layout := row(left, search, None, self.modes, None, right, spacing=10, margins=(8, 6, 8, 6))
        )
        layout.setStretchFactor(search, 6)
        session.changed.connect(self._show_history)
        self._show_history()

    def set_menu(self, title: str, menu: QMenu) -> None:
        self.menus[title].setMenu(menu)
        self.menus[title].setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        menu.aboutToShow.connect(self.menu_shown)
        # The button never hears that the pointer left it for the menu, and would stay lit.
        menu.aboutToHide.connect(
            lambda: self.menus[title].setAttribute(Qt.WidgetAttribute.WA_UnderMouse, False)
        )

    def show_export(self) -> None:
        self.menus["Export"].showMenu()

    def _show_history(self) -> None:
        history = self._session.history
        for button, step in ((self.undo_button, history.to_undo), (self.redo_button, history.to_redo)):
            button.setEnabled(step is not None)
            button.setToolTip(plain_tip(f"{button.text()}: {step}" if step else button.text()))
