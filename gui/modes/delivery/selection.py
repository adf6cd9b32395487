"""The strip that tells of the selected order or van, locks it, and gives an order to another van."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox

from routescope.core.delivery.changes.keeping import is_pinned, lock_of
from routescope.gui.modes.delivery import texts
from routescope.gui.modes.delivery.view import Selection, View
from routescope.gui.widgets.basics import boxed, column, configured
from routescope.gui.widgets.form import DropDown
from routescope.gui.widgets.selection_card import SelectionFrame


class SelectionCard(SelectionFrame):
    van_chosen = Signal(int)
    lock_toggled = Signal(bool)
    sequence_freed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.vans = configured(DropDown(), accessibleName="Give to a van", placeholderText="Give to a van…")
        self.vans.setSizeAdjustPolicy(DropDown.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.vans.activated.connect(self._on_van)
        self.lock, self.sequence = QCheckBox("Lock"), QCheckBox("Keep this van's stops in their order")
        self.lock.clicked.connect(self.lock_toggled)
        self.sequence.clicked.connect(lambda: self.sequence_freed.emit())
        self.lay_out(boxed(column(self.lock, self.sequence, self.vans, spacing=3)))

    def show_selection(self, view: View | None, selection: Selection) -> None:
        van, order = selection
        self.setVisible(view is not None and selection != Selection())
        if view is None:
            return
        if order is not None:
            self.title.setText(texts.order_title(view, order))
            self.detail.setText("\n".join(texts.order_lines(view, order)))
        elif van is not None:
            drawn = view.routes.get(van)
            self.title.setText(view.inputs.van_name(van))
            self.detail.setText(
                "\n".join(texts.van_lines(view.plan, drawn)) if view.plan and drawn else "Idle"
            )
        self.remove.setToolTip("Remove this order" if order is not None else "Take this van away")
        self.remove.setVisible(order is not None or len(view.inputs.vans) > 1)
        lock = "" if van is None else lock_of(view.inputs, van)
        self.lock.setText("Lock this route" if order is None else "Lock to this van")
        self.lock.setChecked(lock == "route" if order is None else is_pinned(view.inputs, order))
        self.lock.setVisible(
            van in view.routes
            if order is None
            else len(view.calls_at.get(order, ())) == 1 < len(view.inputs.vans)
        )
        self.sequence.setChecked(True)
        self.sequence.setVisible(lock == "order")
        self.vans.clear()
        for own, title in texts.van_choices(view, order) if order is not None else ():
            self.vans.addItem(title, own)
        self.vans.setVisible(self.vans.count() > 0)

    def _on_van(self, index: int) -> None:
        van = self.vans.itemData(index)
        self.vans.setCurrentIndex(-1)
        self.van_chosen.emit(van)
