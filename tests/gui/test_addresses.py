"""Addresses in the window: the search box, the import preview, and the vehicle."""

from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QCheckBox

from routescope import find_place
from routescope.gui.shell.map_search import MapSearch
from routescope.gui.tables.matches import MatchesView
from support.window import LEFT, NO_KEYS

ORDERS = """name,address,quantity
Sure,Bulevardi 7,1
Between,Unioninkatu 30,1
Twice,Keskuskatu 5,1
Lost,Nowhere 1,1
Mistyped,Blvrd 9,1
"""


def kinds(view):
    return [row[1].text for row in view.table.rows]


def test_the_search_box_suggests_addresses(user):
    box = user.window.findChild(MapSearch)
    box.setFocus()
    QTest.keyClicks(box, "5 manner")
    user.settle()
    popup = box.suggestions.popup()
    first = popup.model().index(0, 0)
    assert first.data() == "Mannerheimintie 5, Helsinki · address"
    QTest.mouseClick(popup.viewport(), LEFT, NO_KEYS, popup.visualRect(first).center())
    user.settle()
    off_centre = user.at(find_place(user.window.stage.map, "Mannerheimintie 5")) - user.canvas.rect().center()
    assert box.text() == "Mannerheimintie 5, Helsinki" and off_centre.manhattanLength() < 250


def test_the_doubtful_come_first_and_the_project_remembers_the_choices(user, tmp_path):
    (path := tmp_path / "customers.csv").write_text(ORDERS)
    user.switch_to("delivery")
    (orders := user.mode.orders).import_file(path)
    user.settle()
    view = orders.dialog.matches
    assert view.isVisible() and kinds(view) == [
        "Not found",
        "Not found",
        "Which one?",
        "Estimated",
        "Address",
    ]

    QTest.mouseClick(view.canvas, LEFT, NO_KEYS, view.canvas.rect().center())
    user.click_row(view.table, 1)
    user.type(view.field, "Bulevardi 9")
    user.click_row(view.table, 2)
    second = view.entries[2].checked.candidates[1]
    QTest.mouseClick(
        view.candidates.viewport(),
        LEFT,
        NO_KEYS,
        view.candidates.visualItemRect(view.candidates.item(1)).center(),
    )
    user.click_row(view.table, 3)
    before = view.entries[3].checked.found
    pin = view.canvas.position_of(before.x, before.y) - QPoint(0, 20)
    user.drag(pin, pin + QPoint(20, 0), pin + QPoint(60, 0), widget=view.canvas)
    assert kinds(view) == ["Your pin", "Address", "Address", "Your pin", "Address"]

    user.press(orders.dialog.replace_button if orders.rows else orders.dialog.add_button)
    user.save_and_reopen(tmp_path / "day.routescope")
    user.switch_to("delivery")
    found = {order.name: find_place(user.window.stage.map, order.place) for order in user.mode.orders.rows}
    assert [each.title for each in found.values()] == [
        "Bulevardi 7",
        "Unioninkatu 30",
        "Keskuskatu 5",
        "Nowhere 1",
        "Bulevardi 9",
    ]
    assert (found["Twice"].x, found["Twice"].y) == (second.x, second.y) and found["Between"].x > before.x

    user.mode.orders.check_addresses()
    user.settle()
    dialog = QApplication.activeModalWidget()
    assert dialog.findChild(MatchesView).summary == "5 found"
    QTest.keyClick(dialog, Qt.Key.Key_Escape)
    user.settle()


def test_the_vehicle_is_set_beside_the_speeds(user):
    user.menu("Map", "Speeds")
    dialog = QApplication.activeModalWidget()
    user.press(
        next(each for each in dialog.findChildren(QCheckBox) if each.accessibleName() == "Avoid ferries")
    )
    assert user.canvas.basemap.conditions.graph.vehicle.avoid == ("ferries",)
    user.press("Close")
    user.keys("Ctrl+Z")
    assert user.canvas.basemap.conditions.graph.vehicle.avoid == ()
