"""Ask for a file to open or to write, in the folder that was last used."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtWidgets import QDialog, QFileDialog, QWidget

from routescope.gui.application import settings

_KINDS = {
    ".csv": "CSV table",
    ".geojson": "GeoJSON",
    ".gif": "GIF animation",
    ".gpkg": "GeoPackage",
    ".gpx": "GPX track",
    ".ics": "iCalendar",
    ".json": "JSON",
    ".kml": "KML, for Google Earth",
    ".pbf": "OpenStreetMap extract",
    ".pdf": "PDF",
    ".png": "PNG picture",
    ".routescope": "Routescope project",
    ".svg": "SVG drawing",
    ".webp": "WebP animation",
    ".xlsx": "Excel workbook",
}


def _ask(dialog: QFileDialog) -> Path | None:
    accepted = dialog.exec() == QDialog.DialogCode.Accepted
    chosen = dialog.selectedFiles()
    dialog.deleteLater()
    if not (accepted and chosen):
        return None
    settings().setValue("folder", str(Path(chosen[0]).parent))
    return Path(chosen[0])


def _dialog(parent: QWidget, title: str) -> QFileDialog:
    return QFileDialog(parent, title, str(settings().value("folder", str(Path.home()))))


def choose_file(parent: QWidget, title: str, kind: str, suffixes: Sequence[str]) -> Path | None:
    dialog = _dialog(parent, title)
    dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
    dialog.setNameFilters([f"{kind} ({' '.join(f'*{suffix}' for suffix in suffixes)})", "All files (*)"])
    return _ask(dialog)


def choose_folder(parent: QWidget, title: str) -> Path | None:
    dialog = _dialog(parent, title)
    dialog.setFileMode(QFileDialog.FileMode.Directory)
    return _ask(dialog)


def choose_target(parent: QWidget, title: str, stem: str, suffixes: Sequence[str]) -> Path | None:
    """A name without a suffix gets that of the chosen kind."""
    filters = {f"{_KINDS.get(suffix, suffix[1:].upper())} (*{suffix})": suffix for suffix in suffixes}
    dialog = _dialog(parent, title)
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setNameFilters(list(filters))
    dialog.setDefaultSuffix(suffixes[0])
    dialog.filterSelected.connect(lambda chosen: dialog.setDefaultSuffix(filters.get(chosen, suffixes[0])))
    dialog.selectFile("".join(each if each.isalnum() or each in " -_" else "-" for each in stem))
    return _ask(dialog)
