"""Tables that share a tab's width."""

from collections.abc import Sequence

from PySide6.QtWidgets import QHeaderView

from routescope.gui.widgets.result_table import ResultTable, Row


def show_in_widths(
    table: ResultTable, header: Sequence[str], rows: Sequence[Row], widths: Sequence[int]
) -> None:
    """The columns of width 0 take what the others leave."""
    table.show_rows(header, rows)
    for index, width in enumerate(widths):
        if width:
            table.setColumnWidth(index, width)
        else:
            table.horizontalHeader().setSectionResizeMode(index, QHeaderView.ResizeMode.Stretch)
