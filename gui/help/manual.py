"""The manual, read offline from the pages that are installed with the program."""

import re
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import (
    QColor,
    QDesktopServices,
    QFontDatabase,
    QImage,
    QTextCursor,
    QTextDocument,
    QTextFormat,
    QTextFrameFormat,
    QTextLength,
    QTextTable,
)
from PySide6.QtWidgets import QDialog, QListWidget, QTextBrowser, QWidget

from routescope.gui import theme
from routescope.gui.application import font, themes
from routescope.gui.widgets.basics import configured, row, rule

_INDEX = "README.md"
_TEXT_WIDTH = 720


def _folder() -> Path:
    return Path(str(files("routescope.docs")))


@cache
def pages() -> dict[str, str]:
    """The title of each page by its file, in the order of the manual's index."""
    links = re.findall(r"^\| \[(.+?)\]\((.+?\.md)\)", (_folder() / _INDEX).read_text(encoding="utf-8"), re.M)
    return {_INDEX: "The manual"} | {name: title for title, name in links}


def _anchor(heading: str) -> str:
    return re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")


class _Page(QTextBrowser):
    def __init__(self) -> None:
        super().__init__(openLinks=False)
        self.path = _folder() / _INDEX
        self.setAccessibleName("The manual's page")
        self.setFrameShape(QTextBrowser.Shape.NoFrame)
        self.setFont(font(14))
        self.document().setDocumentMargin(24)

    def read(self, path: Path, heading: str = "") -> None:
        self.path, text = path, path.read_text(encoding="utf-8")
        self.setMarkdown(text if path.suffix == ".md" else f"```\n{text}\n```")
        self._style(heading)

    def loadResource(self, type: int, name: QUrl | str) -> Any:
        """A picture is scaled to the text's width. Of an animation, an early frame shows."""
        from PIL import Image

        if type != QTextDocument.ResourceType.ImageResource.value:
            return None
        try:
            with Image.open(self.path.parent / QUrl(name).path()) as stored:
                stored.seek(min(getattr(stored, "n_frames", 1) - 1, 10))
                pixels = stored.convert("RGBA")
        except OSError:
            return None
        image, ratio = (
            QImage(pixels.tobytes(), *pixels.size, QImage.Format.Format_RGBA8888).copy(),
            self.devicePixelRatioF(),
        )
        image = image.scaledToWidth(
            round(min(image.width(), max(self.viewport().width() - 64, 200)) * ratio),
            Qt.TransformationMode.SmoothTransformation,
        )
        image.setDevicePixelRatio(ratio)
        return image

    def _style(self, heading: str) -> None:
        """Qt sets Markdown without any room between its parts."""
        colours, block, wanted = theme.current(), self.document().begin(), None
        (edit := QTextCursor(block)).beginEditBlock()  # or each change would lay the page out again
        while block.isValid():
            cursor, form = QTextCursor(block), block.blockFormat()
            if form.headingLevel():
                form.setTopMargin(22)
                form.setBottomMargin(8)
                wanted = block if _anchor(block.text()) == heading else wanted
            elif form.hasProperty(QTextFormat.Property.BlockCodeLanguage) or form.nonBreakableLines():
                form.setBackground(QColor(colours.surface))
                form.setNonBreakableLines(False)
            elif not cursor.currentTable():
                form.setTopMargin(4 if block.textList() else 10)
                form.setBottomMargin(4 if block.textList() else 10)
                form.setLineHeight(4, form.LineHeightTypes.LineDistanceHeight.value)
            cursor.setBlockFormat(form)
            self._style_code(block)
            block = block.next()
        for table in self.document().rootFrame().childFrames():
            if isinstance(table, QTextTable):
                frame = table.format()
                frame.setBorder(1)
                frame.setBorderStyle(QTextFrameFormat.BorderStyle.BorderStyle_Solid)
                frame.setBorderBrush(QColor(colours.border))
                frame.setBorderCollapse(True)
                frame.setCellPadding(6)
                frame.setWidth(QTextLength(QTextLength.Type.PercentageLength, 100))
                table.setFormat(frame)
        edit.endEditBlock()
        top = self.document().documentLayout().blockBoundingRect(wanted).top() if wanted else 0
        self.verticalScrollBar().setValue(round(top))

    def _style_code(self, block: Any) -> None:
        fixed = QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont)
        for part in block.textFormats():
            if part.format.fontFixedPitch() or fixed.family() in (part.format.fontFamilies() or ()):
                cursor = QTextCursor(block)
                cursor.setPosition(block.position() + part.start)
                cursor.setPosition(
                    block.position() + part.start + part.length, QTextCursor.MoveMode.KeepAnchor
                )
                part.format.setProperty(QTextFormat.Property.FontPixelSize, 13)
                cursor.setCharFormat(part.format)


class Manual(QDialog):
    """It stays open beside the window."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Manual")
        self.page = _Page()
        self.contents = configured(QListWidget(), accessibleName="The manual's pages", wordWrap=True)
        self.contents.addItems(list(pages().values()))
        self.contents.setFixedWidth(230)
        self.contents.currentRowChanged.connect(self._on_row)
        self.page.anchorClicked.connect(self._follow)
        themes().changed.connect(self._read_again)
        self.setLayout(row(self.contents, rule(vertical=True), self.page, spacing=0, margins=(8, 0, 0, 0)))
        room = self.screen().availableSize()
        self.resize(min(_TEXT_WIDTH + 305, room.width()), min(760, room.height() - 60))

    def show_page(self, name: str, heading: str = "") -> None:
        self.contents.blockSignals(True)
        self.contents.setCurrentRow(list(pages()).index(name) if name in pages() else -1)
        self.contents.blockSignals(False)
        self.show()
        self.raise_()
        self.page.read(_folder() / name, heading)
        self.page.setFocus()

    def _on_row(self, index: int) -> None:
        if index >= 0:
            self.page.read(_folder() / list(pages())[index])

    def _read_again(self) -> None:
        self.page.read(self.page.path)

    def _follow(self, link: QUrl) -> None:
        if link.scheme() in ("http", "https"):
            QDesktopServices.openUrl(link)
            return
        target = (self.page.path.parent / link.path()).resolve() if link.path() else self.page.path.resolve()
        if (
            target.suffix in (".md", ".py", ".cpp")
            and target.is_file()
            and target.is_relative_to(_folder().resolve())
        ):
            self.show_page(target.relative_to(_folder().resolve()).as_posix(), link.fragment())
        elif target.exists():
            QDesktopServices.openUrl(QUrl.fromLocalFile(target if target.is_dir() else target.parent))
