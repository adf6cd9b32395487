"""Fields that show and edit the attributes of a frozen dataclass."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import reduce
from typing import Any, TypeVar

from PySide6.QtCore import QDate, QLocale, Qt, QTime, Signal
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDateEdit,
    QDoubleSpinBox,
    QSizePolicy,
    QTimeEdit,
    QWidget,
)

from routescope.gui.icons import icon
from routescope.gui.widgets.basics import (
    Part,
    boxed,
    column,
    configured,
    label,
    plain_tip,
    plain_title,
    row,
    tool_button,
)
from routescope.gui.widgets.place_field import PlaceField

Data = TypeVar("Data")
Field = TypeVar("Field", bound=QWidget)
_FIELD_WIDTH = 128


def value_at(data: Any, path: str) -> Any:
    return reduce(getattr, path.split("."), data)


def with_value(data: Data, path: str, value: Any) -> Data:
    """A copy with one attribute changed. A path such as "rules.max_legs" reaches into nested dataclasses."""
    name, _, rest = path.partition(".")
    return replace(data, **{name: with_value(getattr(data, name), rest, value) if rest else value})  # type: ignore[type-var]


class NumberBox(QDoubleSpinBox):
    def __init__(self, least: float, most: float, unit: str = "", decimals: int = 0, step: float = 1) -> None:
        super().__init__(decimals=decimals, minimum=least, maximum=most, singleStep=step)
        self.setKeyboardTracking(False)
        self.setSuffix(f" {unit}" if unit else "")
        self.setLocale(QLocale.c())
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)

    def textFromValue(self, value: float) -> str:
        text = f"{value:.{self.decimals()}f}"
        return text.rstrip("0").rstrip(".") if "." in text else text

    def wheelEvent(self, event: QWheelEvent) -> None:
        # Scrolling a panel must not change the numbers that pass under the pointer.
        if self.hasFocus():
            super().wheelEvent(event)
        else:
            event.ignore()


class DateBox(QDateEdit):
    def focusNextPrevChild(self, onward: bool) -> bool:
        # Tab goes from the year to the month, and a text such as "Any day" has neither.
        if self.specialValueText() and self.date() == self.minimumDate():
            return QWidget.focusNextPrevChild(self, onward)
        return super().focusNextPrevChild(onward)


class DropDown(QComboBox):
    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


class Form(QWidget):
    """Rows of a title and a field. `fields` has each field by its path."""

    edited = Signal(str, object, str)  # the path, the new value, and the title

    def __init__(self) -> None:
        super().__init__()
        self.fields: dict[str, Any] = {}
        self._rows: dict[str, QWidget] = {}
        self._setters: dict[str, Callable[[Any], object]] = {}
        self._is_showing = False
        self._layout = column(spacing=5)
        self.setLayout(self._layout)

    def show_values(self, data: Any) -> None:
        self._is_showing = True
        for path, setter in self._setters.items():
            setter(value_at(data, path))
        self._is_showing = False

    def set_row_visible(self, path: str, visible: bool) -> None:
        self._rows[path].setVisible(visible)

    def number(
        self,
        path: str,
        title: str,
        least: float,
        most: float,
        unit: str = "",
        decimals: int = 0,
        step: float = 1,
        per_unit: float = 1,
        none: str = "",
        tip: str = "",
    ) -> NumberBox:
        """The attribute is `per_unit` times what is shown: 60 shows seconds as minutes. It is an int where
        nothing has decimals. With a text for `none`, the least value stands for None.
        """
        box = NumberBox(least, most, unit, decimals, step)
        box.setSpecialValueText(none)

        def changed(shown: float) -> None:
            value = round(shown * per_unit, 9) if decimals or per_unit % 1 else round(shown * per_unit)
            self._emit(path, None if none and shown == least else value, title)

        box.valueChanged.connect(changed)
        return self._add(
            path, title, box, lambda value: box.setValue(least if value is None else value / per_unit), tip
        )

    def check(self, path: str, title: str, tip: str = "") -> QCheckBox:
        box = configured(QCheckBox(plain_title(title)), accessibleName=title, toolTip=plain_tip(tip))
        box.clicked.connect(lambda checked: self._emit(path, checked, title))
        self._layout.addWidget(box)
        self.fields[path] = self._rows[path] = box
        self._setters[path] = box.setChecked
        return box

    def choice(self, path: str, title: str, titles: Mapping[Any, str], tip: str = "") -> QComboBox:
        box, keys = DropDown(), list(titles)
        box.addItems(list(titles.values()))
        box.view().setMinimumWidth(box.view().sizeHintForColumn(0) + 24)
        box.activated.connect(lambda index: self._emit(path, keys[index], title))
        return self._add(
            path,
            title,
            box,
            lambda value: box.setCurrentIndex(keys.index(value) if value in keys else -1),
            tip,
            170,
        )

    def clock(self, path: str, title: str, tip: str = "") -> QTimeEdit:
        """For seconds after midnight."""
        box = configured(QTimeEdit(), displayFormat="HH:mm", keyboardTracking=False)
        box.timeChanged.connect(lambda time: self._emit(path, time.msecsSinceStartOfDay() // 1000, title))
        return self._add(path, title, box, lambda value: box.setTime(QTime(0, 0).addSecs(int(value))), tip)

    def date(self, path: str, title: str, none: str = "", tip: str = "") -> QDateEdit:
        """For ISO text. With a text for `none`, the least date stands for None."""
        box = configured(
            DateBox(),
            displayFormat="yyyy-MM-dd",
            keyboardTracking=False,
            calendarPopup=True,
            specialValueText=none,
        )
        box.setMinimumDate(QDate(1999, 12, 31))
        iso = Qt.DateFormat.ISODate
        box.dateChanged.connect(
            lambda day: self._emit(
                path, None if none and day == box.minimumDate() else day.toString(iso), title
            )
        )
        return self._add(
            path,
            title,
            box,
            lambda value: box.setDate(QDate.fromString(value[:10], iso) if value else box.minimumDate()),
            tip,
        )

    def place(self, path: str, title: str, field: PlaceField) -> PlaceField:
        """The mode shows a readable name in it, with `field.show_place`."""
        field.chosen.connect(lambda text: self._emit(path, text, title))
        self._add(path, title, field, lambda value: None, "", 230)
        return field

    def _add(
        self,
        path: str,
        title: str,
        field: Field,
        setter: Callable[[Any], object],
        tip: str,
        width: int = _FIELD_WIDTH,
    ) -> Field:
        caption = label(title, wrap=True)
        caption.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        for each in (caption, field):
            each.setToolTip(plain_tip(tip))
        field.setAccessibleName(title)
        field.setFixedWidth(width)
        line = row(caption, field, spacing=8)
        line.setStretch(0, 1)
        self._layout.addWidget(holder := boxed(line))
        self.fields[path], self._rows[path], self._setters[path] = field, holder, setter
        return field

    def _emit(self, path: str, value: Any, title: str) -> None:
        if not self._is_showing:
            self.edited.emit(path, value, title)


class Fold(QWidget):
    """A heading that shows and hides what is under it."""

    def __init__(self, title: str, *parts: Part, is_open: bool = False) -> None:
        super().__init__()
        self.button = tool_button(title, None, "chevron-right", "fold")
        self.button.setCheckable(True)
        self.button.toggled.connect(self._on_toggle)
        self._body = boxed(column(*parts, spacing=6))
        self._body.hide()
        self.setLayout(column(row(self.button, None), self._body, spacing=4))
        self.button.setChecked(is_open)

    def _on_toggle(self, is_open: bool) -> None:
        self.button.setIcon(icon("chevron-down" if is_open else "chevron-right"))
        self._body.setVisible(is_open)
