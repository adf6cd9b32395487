"""The editor and the import preview, through real clicks and keys."""

import threading
from dataclasses import replace

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QGuiApplication, QShortcut, QTextDocumentFragment
from PySide6.QtWidgets import QFileDialog, QLineEdit

from routescope.core.formats.tables import read_table
from routescope.gui.application import ensure_application
from routescope.gui.shell.jobs import JobRunner
from routescope.gui.tables import import_dialog
from routescope.gui.tables.editor import TableEditor
from support.tables import ORDERS, PORTO, Order

Key, CTRL, LEFT = Qt.Key, Qt.KeyboardModifier.ControlModifier, Qt.MouseButton.LeftButton
NAME, PLACE, QUANTITY, PRICE, DUE, FRAGILE = range(6)
ROWS = (Order("Order 10", "1", 600), Order("<b>x", "2", 5, 1.234), Order("Order 2", "3", 40, due=25_380))


class Desk:
    """An editor, and what it has emitted."""

    def __init__(self, qtbot):
        ensure_application()
        self.bot, self.jobs, self.edits, self.selections = qtbot, JobRunner(), [], []
        self.editor = TableEditor(ORDERS, lambda *job: self.jobs.start("table", *job))
        self.view = self.editor.view
        self.editor.edited.connect(lambda rows, change: self.edits.append((rows, change)))
        self.editor.row_selected.connect(self.selections.append)
        self.editor.set_rows(ROWS)
        self.editor.resize(900, 400)
        qtbot.addWidget(self.editor)
        with qtbot.waitActive(self.editor):
            self.editor.show()
            self.editor.activateWindow()

    def cell(self, row, column):
        return self.editor.model.index(row, column)

    def click(self, row, column, modifier=Qt.KeyboardModifier.NoModifier):
        box = self.view.visualRect(self.cell(row, column))
        self.bot.mouseClick(self.view.viewport(), LEFT, modifier, QPoint(box.left() + 15, box.center().y()))
        self.view.setFocus()

    def type(self, text, key=Key.Key_Return):
        line = next(each for each in self.view.findChildren(QLineEdit) if each.isVisible())
        self.bot.keyClicks(line, text)
        self.bot.keyClick(line, key)
        self.bot.waitUntil(
            lambda: not any(each is line and each.isVisible() for each in self.view.findChildren(QLineEdit))
        )

    def edit(self, row, column, text):
        self.click(row, column)
        self.bot.keyClick(self.view, Key.Key_F2)
        self.type(text)

    def press(self, name):
        self.bot.mouseClick(self.editor.buttons[name], LEFT)

    def sort(self, column):
        header = self.view.horizontalHeader()
        self.bot.mouseClick(
            header.viewport(), LEFT, pos=QPoint(header.sectionViewportPosition(column) + 20, 8)
        )

    def names(self):
        return [self.cell(row, NAME).data() for row in range(self.editor.model.rowCount())]

    def settle(self):
        self.bot.waitUntil(lambda: not self.jobs.is_busy())
        return self.editor.dialog

    def preview(self, path, text):
        path.write_text(text, encoding="utf-8")
        self.editor.import_file(path)
        return self.settle()

    def choose(self, box, title):
        box.showPopup()
        box.view().setCurrentIndex(box.model().index(box.findText(title, Qt.MatchFlag.MatchStartsWith), 0))
        self.bot.keyClick(box.view(), Key.Key_Return)
        self.settle()


@pytest.fixture
def desk(qtbot):
    desk = Desk(qtbot)
    yield desk
    desk.jobs.close()


def test_editing_a_cell_and_ticking_a_box(desk):
    desk.edit(1, DUE, "7h30")
    desk.click(1, FRAGILE)
    assert desk.edits[0] == ((ROWS[0], replace(ROWS[1], due=27_000), ROWS[2]), "Edit due in orders")
    assert desk.edits[1][0][1].fragile
    assert (desk.cell(1, DUE).data(), desk.cell(1, PRICE).data(), desk.selections) == ("07:30", "1.234", [1])


def test_a_bad_cell_is_kept_and_explained_until_it_is_mended_or_discarded(desk):
    desk.edit(0, QUANTITY, "many")
    assert desk.editor.fault.text == "Quantity: this is not a number."
    assert (desk.cell(0, QUANTITY).data(), desk.edits) == ("many", [])
    desk.bot.keyClick(desk.view, Key.Key_Escape)
    assert (desk.cell(0, QUANTITY).data(), desk.editor.fault.isVisible()) == ("600", False)


def test_cells_that_are_only_right_together_wait_for_each_other(desk):
    desk.click(0, FRAGILE)
    assert "at most 500 fragile" in desk.editor.fault.text
    desk.edit(0, QUANTITY, "20")
    assert [rows[0] for rows, _ in desk.edits] == [Order("Order 10", "1", 20, fragile=True)]


def test_a_new_row_joins_once_it_is_complete(desk):
    desk.press("add")
    desk.type("Order 4", Key.Key_Tab)
    desk.type("41.15, -8.61", Key.Key_Tab)
    assert not desk.edits
    desk.type("3", Key.Key_Tab)
    desk.type("2,5")
    assert desk.edits[0] == ((*ROWS, Order("Order 4", "41.15,-8.61", 3)), "Add a row to orders")
    assert desk.edits[1][0][3].price == 2.5
    assert desk.selections == [3]


def test_sorting_changes_only_the_view_and_deleting_follows_it(desk):
    desk.click(0, NAME)
    desk.sort(NAME)
    assert (desk.names(), desk.view.selected_positions()) == (["<b>x", "Order 2", "Order 10"], [2])
    desk.click(1, NAME)
    desk.click(0, NAME, CTRL)
    assert (desk.edits, desk.selections[:2]) == ([], [0, 2])
    stolen = []
    QShortcut(Key.Key_Delete, desk.editor, lambda: stolen.append(True))
    desk.bot.keyClick(desk.view, Key.Key_Delete)
    assert (desk.edits, stolen) == ([(ROWS[:1], "Delete 2 rows of orders")], [])
    desk.press("delete")
    assert (desk.edits[1][0], desk.selections[-1]) == ((), -1)
    assert not desk.editor.buttons["delete"].isEnabled()


def test_a_third_click_restores_the_order(desk):
    orders = []
    for _ in range(3):
        desk.sort(QUANTITY)
        orders.append([desk.cell(row, QUANTITY).data() for row in range(3)])
    assert orders == [["5", "40", "600"], ["600", "40", "5"], ["600", "5", "40"]]


def test_copy_and_paste(desk):
    desk.click(1, NAME)
    desk.bot.keyClick(desk.view, Key.Key_C, CTRL)
    desk.bot.keyClick(desk.view, Key.Key_V, CTRL)
    desk.settle()
    assert desk.edits == [((*ROWS, ROWS[1]), "Paste 1 row of orders")]
    QGuiApplication.clipboard().setText("77\n")
    desk.click(0, QUANTITY)
    desk.bot.keyClick(desk.view, Key.Key_V, CTRL)
    assert desk.editor.rows[0].quantity == 77


def test_a_paste_warns_or_opens_the_preview(desk):
    desk.editor.near = PORTO
    QGuiApplication.clipboard().setText("Order 5\t-8.61\t41.15\t2")
    desk.press("paste")
    desk.settle()
    assert desk.editor.rows[3] == Order("Order 5", "41.15,-8.61", 2)
    assert desk.editor.notice.text.endswith("lie on the map.")
    QGuiApplication.clipboard().setText("Order 6\t1\tmany")
    desk.press("paste")
    assert desk.settle().problems.problems[0].value == "many"
    assert len(desk.edits) == 1


def test_the_owner_changes_rows_and_selection_in_silence(desk):
    many = tuple(Order(f"Order {number}", "1", 1) for number in range(100_000))
    desk.editor.set_rows(many)
    desk.editor.select_row(50_000)
    scroll = desk.view.verticalScrollBar().value()
    desk.editor.set_rows(many[:-1])
    assert (desk.view.selected_positions(), desk.view.verticalScrollBar().value()) == ([50_000], scroll)
    assert scroll > 49_000
    desk.editor.set_rows(ROWS)
    assert (desk.view.selected_positions(), desk.edits, desk.selections) == ([], [], [])


def test_titles_and_notes_stay_text(desk):
    desk.editor.set_place_titles({"2": "Rua Formosa"})
    desk.editor.set_row_notes({0: "<i>Too far</i> & late"})
    assert (desk.cell(1, PLACE).data(), desk.cell(1, PLACE).data(Qt.ItemDataRole.EditRole)) == (
        "Rua Formosa",
        "2",
    )
    tips = [desk.cell(row, NAME).data(Qt.ItemDataRole.ToolTipRole) for row in (0, 1)]
    assert [QTextDocumentFragment.fromHtml(tip).toPlainText() for tip in tips] == [
        "<i>Too far</i> & late",
        "<b>x",
    ]
    assert [desk.cell(row, NAME).data(Qt.ItemDataRole.DecorationRole) is None for row in (0, 1)] == [
        False,
        True,
    ]


@pytest.mark.parametrize(("entry", "rows"), [(0, ROWS), (1, ORDERS.examples)])
def test_saving_the_table_and_the_template(desk, tmp_path, entry, rows):
    desk.editor.buttons["more"].menu().actions()[entry].trigger()
    chooser = desk.editor.findChild(QFileDialog)
    chooser.findChild(QLineEdit, "fileNameEdit").setText(str(tmp_path / "saved"))
    chooser.accept()
    desk.settle()
    assert read_table(tmp_path / "saved.csv", ORDERS).rows == rows
    desk.editor.save(tmp_path / "missing" / "a.csv")
    desk.settle()
    assert "cannot be written" in desk.editor.notice.text


def test_mapping_a_column_and_settling_the_numbers(desk, tmp_path):
    dialog = desk.preview(tmp_path / "a.csv", "March\nnome;local;caixas;preço\nOrder 7;9;2;1,234\n")
    assert "no column for quantity" in dialog.notice.text
    assert not dialog.add_button.isEnabled()
    desk.choose(dialog.mapping.boxes[2], "Quantity")
    assert dialog.notice.text.endswith("could be 1234 or 1.234. Choose how numbers are written.")
    desk.choose(dialog.panel.boxes["decimal"], "Comma")
    desk.bot.mouseClick(dialog.replace_button, LEFT)
    assert desk.edits == [((Order("Order 7", "9", 2, 1.234),), "Import 1 row of orders")]
    assert desk.editor.dialog is None


def test_bad_rows_are_listed_and_the_good_ones_can_be_added(desk, tmp_path):
    dialog = desk.preview(tmp_path / "a.csv", "name,place,qty\na,1,x\nb,2,2\nc,,3\n")
    assert [dialog.problems.index(row, 0).data() for row in range(2)] == ["2", "4"]
    assert (dialog.tabs.currentIndex(), dialog.add_button.text()) == (1, "Add 1 good row")
    desk.bot.mouseClick(dialog.add_button, LEFT)
    assert desk.editor.rows == (*ROWS, Order("b", "2", 2))


def test_a_missing_file_is_explained(desk, tmp_path):
    desk.editor.import_file(tmp_path / "none.csv")
    assert desk.settle().notice.text == "There is no such file."


def test_the_preview_can_be_closed_while_it_reads(desk, tmp_path, monkeypatch):
    release, examine = threading.Event(), import_dialog.examine
    monkeypatch.setattr(import_dialog, "examine", lambda *given: release.wait(5) and examine(*given))
    desk.editor.import_file(tmp_path / "a.csv")
    assert desk.editor.dialog.is_reading
    desk.bot.keyClick(desk.editor.dialog, Key.Key_Escape)
    desk.bot.wait(10)
    release.set()
    assert (desk.settle(), desk.edits) == (None, [])
