"""Asks for the file of a table, without holding up the window."""

from collections.abc import Callable, Mapping
from pathlib import Path

from PySide6.QtWidgets import QFileDialog, QWidget

_POINT_SUFFIXES = (".geojson", ".gpx", ".kml", ".kmz", ".shp", ".zip", ".gpkg", ".fgb")
READ_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods", *_POINT_SUFFIXES)
_SAVE_FILTERS = {"CSV (*.csv)": "csv", "Excel workbook (*.xlsx)": "xlsx", "Tab-separated (*.tsv)": "tsv"}


def choose_table(parent: QWidget, name: str, chosen: Callable[[Path], object]) -> None:
    filters = f"Tables ({' '.join(f'*{suffix}' for suffix in READ_SUFFIXES)});;All files (*)"
    chooser = QFileDialog(parent, f"Import {name}", "", filters)
    chooser.setFileMode(QFileDialog.FileMode.ExistingFile)
    _open(chooser, chosen)


def choose_target(
    parent: QWidget, name: str, chosen: Callable[[Path], object], suffixes: Mapping[str, str] = _SAVE_FILTERS
) -> None:
    """`suffixes` has that of each filter."""
    chooser = QFileDialog(parent, f"Save {name}", "", ";;".join(suffixes))
    chooser.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    chooser.setDefaultSuffix(next(iter(suffixes.values())))
    chooser.selectFile(name)
    chooser.filterSelected.connect(lambda title: chooser.setDefaultSuffix(suffixes[title]))
    _open(chooser, chosen)


def _open(chooser: QFileDialog, chosen: Callable[[Path], object]) -> None:
    chooser.fileSelected.connect(lambda name: chosen(Path(name)))
    chooser.finished.connect(chooser.deleteLater)
    chooser.open()
