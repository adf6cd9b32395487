"""The lab's charts as a figure for a report: on white, with a title and a caption."""

from pathlib import Path

from PySide6.QtCore import QBuffer, QIODevice, QMarginsF, QRect, QRectF, QSize, QSizeF, Qt
from PySide6.QtGui import QColor, QImage, QPageSize, QPaintDevice, QPainter, QPdfWriter
from PySide6.QtSvg import QSvgGenerator
from PySide6.QtWidgets import QApplication

from routescope.core.errors import InputError
from routescope.core.files import replacing
from routescope.core.lab.report import caption, heading
from routescope.core.lab.results import Results
from routescope.gui.application import ensure_application, font
from routescope.gui.lab.charts import HOLLOW_NOTE, LabCharts, View, has_hollow_marks
from routescope.gui.theme import LIGHT

_PAGE, _CHARTS = QRect(0, 0, 1000, 560), QRect(12, 64, 976, 466)
_MARGIN, _PNG_SCALE, _DOTS_PER_INCH = 22, 2, 96


def write_charts(path: Path, results: Results, view: View | None = None) -> None:
    """The suffix decides between PNG, SVG and PDF."""
    ensure_application()
    # Qt does not report a failed write, so the file is made in memory.
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    device = _device(path, buffer, heading(results))
    with QPainter(device) as painter:
        _paint_charts(painter, results, view or View.of(results))
        _paint_words(painter, results)
    if isinstance(device, QImage):
        device.save(buffer, "PNG")  # type: ignore[call-overload]
    with replacing(path) as scratch:
        scratch.write_bytes(buffer.data().data())


def _device(path: Path, buffer: QBuffer, title: str) -> QPaintDevice:
    match path.suffix.lower():
        case ".png":
            image = QImage(_PAGE.size() * _PNG_SCALE, QImage.Format.Format_RGB32)
            image.setDevicePixelRatio(_PNG_SCALE)
            return image
        case ".svg":
            drawing = QSvgGenerator()
            drawing.setOutputDevice(buffer)
            drawing.setResolution(_DOTS_PER_INCH)
            drawing.setSize(QSize(_PAGE.size()))
            drawing.setViewBox(_PAGE)
            drawing.setTitle(title)
            return drawing
        case ".pdf":
            document = QPdfWriter(buffer)
            document.setResolution(_DOTS_PER_INCH)
            document.setPageSize(QPageSize(QSizeF(_PAGE.size()) / _DOTS_PER_INCH, QPageSize.Unit.Inch))
            document.setPageMargins(QMarginsF())
            document.setTitle(title)
            document.setCreator("Routescope")
            return document
    raise InputError("the name must end in one of .png, .svg, .pdf.", path)


def _paint_charts(painter: QPainter, results: Results, view: View) -> None:
    charts = LabCharts()
    charts.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
    charts.resize(_CHARTS.size())
    charts.show()
    charts.draw(results, view, LIGHT)
    # An axis learns how wide its numbers are when it is painted, and only then asks for the room.
    for _ in range(3):
        charts.grab()
        QApplication.sendPostedEvents()
    painter.fillRect(_PAGE, QColor(LIGHT.panel))
    charts.scene().render(painter, QRectF(_CHARTS), QRectF(0, 0, _CHARTS.width(), _CHARTS.height()))
    charts.hide()  # pyqtgraph's close() clears the scene, which crashes PySide
    charts.deleteLater()


def _paint_words(painter: QPainter, results: Results) -> None:
    def write(text: str, baseline: int, pixels: int, weight: int, colour: str) -> None:
        painter.setFont(font(pixels, weight))
        painter.setPen(QColor(colour))
        room = _PAGE.width() - 2 * _MARGIN
        painter.drawText(
            _MARGIN, baseline, painter.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, room)
        )

    write(heading(results), 32, 17, 600, LIGHT.text)
    write(caption(results), 52, 12, 400, LIGHT.muted)
    notes = (
        "Times are medians; other figures are means.",
        HOLLOW_NOTE * has_hollow_marks(results),
        results.credit,
    )
    write("  ".join(filter(None, notes)), _PAGE.height() - 14, 11, 400, LIGHT.muted)
