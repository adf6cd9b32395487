"""Tables that share a tab's width."""

from collections.abc import Mapping, Sequence

from PySide6.QtWidgets import QHeaderView

from routescope.gui.widgets.result_table import ResultTable, Row


def show_in_widths(table: ResultTable, widths: Mapping[str, int], rows: Sequence[Row]) -> None:
    """`widths` is by heading. The columns of width 0 take what the others leave."""
    table.show_rows(list(widths), rows)
    for index, width in enumerate(widths.values()):
        modes = QHeaderView.ResizeMode
        table.horizontalHeader().setSectionResizeMode(index, modes.Interactive if width else modes.Stretch)
        if width:
            table.setColumnWidth(index, width)
