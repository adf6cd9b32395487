"""The tabs under the map, which fold away."""

from collections.abc import Mapping

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QStackedWidget, QTabBar, QWidget

from routescope.gui.icons import icon
from routescope.gui.widgets.basics import column, configured, plain_title, row, tool_button

_NO_LIMIT = 16_777_215


class Drawer(QWidget):
    """Each mode has its own tabs, and finds them as it left them."""

    changed = Signal()  # it was opened or folded, or shows another tab
    folding = Signal()  # while it has the focus, which must go somewhere

    def __init__(self) -> None:
        super().__init__()
        self.is_open = False
        self._owner = ""
        self._tabs: Mapping[str, QWidget] = {}
        self._left_as: dict[str, tuple[int, bool]] = {}
        self.bar = configured(QTabBar(), drawBase=False, expanding=False, accessibleName="Tables and charts")
        self.bar.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.bar.tabBarClicked.connect(self._on_click)
        self.bar.currentChanged.connect(lambda _: self.set_open(True))
        self.fold_button = tool_button("Show or hide the tables", self.toggle, "chevron-up")
        self._pages = QStackedWidget()
        self._pages.setMinimumHeight(110)
        self.setLayout(
            column(row(self.bar, None, self.fold_button, margins=(6, 0, 6, 0)), self._pages, spacing=0)
        )
        self.set_open(False)

    @property
    def current(self) -> str:
        """The title of the tab that shows, if any."""
        return list(self._tabs)[self.bar.currentIndex()] if self.is_open and self._tabs else ""

    def show_tabs(self, owner: str, tabs: Mapping[str, QWidget]) -> None:
        self._left_as[self._owner] = self.bar.currentIndex(), self.is_open
        self._owner, self._tabs = owner, tabs
        index, is_open = self._left_as.get(owner, (0, owner != "route"))
        self.bar.blockSignals(True)
        while self.bar.count():
            self.bar.removeTab(0)
        for title, page in tabs.items():
            self.bar.addTab(plain_title(title))
            if self._pages.indexOf(page) < 0:
                self._pages.addWidget(page)
        self.bar.setCurrentIndex(index)
        self.bar.blockSignals(False)
        self.set_open(is_open)

    def open(self, title: str) -> None:
        self.bar.setCurrentIndex(list(self._tabs).index(title))
        self.set_open(True)

    def toggle(self) -> None:
        self.set_open(not self.is_open)

    def set_open(self, is_open: bool) -> None:
        self.is_open = is_open
        if not is_open and self._pages.isAncestorOf(self.window().focusWidget() or self):
            self.folding.emit()
        if self.current:
            self._pages.setCurrentWidget(self._tabs[self.current])
        self._pages.setVisible(is_open)
        self.setMaximumHeight(_NO_LIMIT if is_open else max(self.bar.sizeHint().height(), 34))
        self.fold_button.setIcon(icon("chevron-down" if is_open else "chevron-up"))
        if self.bar.property("folded") != (not is_open):
            self.bar.setProperty("folded", not is_open)
            self.bar.style().polish(self.bar)
            self.bar.update()
        self.changed.emit()

    def _on_click(self, index: int) -> None:
        if index == self.bar.currentIndex():
            self.toggle()
