"""What the window says of a map's file, and how the user has it read another way."""

import pytest
from PySide6.QtCore import Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QFileDialog, QLineEdit

from routescope import extract
from routescope.core.formats.maps.cutting import whole
from routescope.gui.dialogs.extract import ExtractDialog
from routescope.gui.dialogs.map_reading import MapReadingDialog
from routescope.gui.tables.import_dialog import ImportDialog
from support.tables import CASES


def pick(user, box, title):
    box.showPopup()
    view = box.view()
    view.scrollTo(index := box.model().index(box.findText(title), 0))
    view.setCurrentIndex(index)
    QTest.keyClick(view, Qt.Key.Key_Return)
    user.settle()


def test_a_property_is_read_another_way_and_the_project_keeps_that(user, tmp_path):
    user.open(CASES / "city-portal.geojson")
    assert "'ONEWAYDIR' as oneway" in user.window.stage.notice.text
    user.press("How it is read…")
    dialog = user.window.findChild(MapReadingDialog)
    pick(user, dialog.boxes["SPEED_LIMIT"][1], "mph")
    pick(user, dialog.boxes["ONEWAYDIR"][0], "Not used")
    user.press(dialog.open_button)
    user.save_and_reopen(tmp_path / "city.routescope")
    assert user.window.session.network.info()["edges"] == 4
    assert user.window.stage.map.links.speed_kmh.min() == pytest.approx(25 * 1.609344)


def test_a_table_that_cannot_be_read_leads_to_the_preview(user, tmp_path):
    (path := tmp_path / "roads.csv").write_text("here,there,toll,fee\nA,B,4,7\n")
    user.open(path)
    user.press("Choose how it is read…")
    dialog = user.window.findChild(MapReadingDialog)
    assert not dialog.open_button.isEnabled()
    for header, title in (("here", "From"), ("there", "To"), ("fee", "Weight")):
        pick(user, dialog.boxes[header][0], title)
    user.press(dialog.open_button)
    assert user.window.stage.map.links.length_m.tolist() == [7]


def test_gaps_are_shown_and_joined(user):
    user.open(CASES / "gap.geojson")
    user.press("Show where")
    assert (user.at((10.005, 50)) - user.at((10.0049, 50))).x() > 20
    user.press("Join them")
    assert (len(user.window.stage.map.ids), user.window.stage.map.provenance.gaps) == (3, ())
    user.keys("Ctrl+Z")
    assert len(user.window.stage.map.provenance.gaps) == 1


def test_a_dropped_table_of_demand_is_no_map_but_a_list_of_edges_is(user, tmp_path):
    (path := tmp_path / "demand.csv").write_text("from,to,passengers\nORD,DEN,10\n")
    user.switch_to("flights")
    before = user.window.stage.map
    user.drop(path)
    assert user.window.stage.map is before
    user.window.findChild(ImportDialog).reject()
    user.drop(CASES / "lone-edges.csv")
    assert len(user.window.stage.map.ids) == 3


def test_the_unit_of_a_tables_column_can_be_changed(user, tmp_path):
    (path := tmp_path / "orders.csv").write_text("lat,lon,quantity,weight\n60.17,24.95,1,2000\n")
    user.switch_to("delivery")
    user.drop(path)
    dialog = user.window.findChild(ImportDialog)
    pick(user, *dialog.mapping.unit_boxes.values(), "in g")
    assert dialog.reading.table.rows[0].weight == 2


def test_a_country_is_cut_before_it_is_opened(user, tmp_path, monkeypatch):
    nodes = "".join(
        f'<node id="{n}" lat="{50 + n // 3}" lon="{10 + n / 1000}"><tag k="name" v="Mill {n}"/></node>'
        for n in range(1, 5)
    )
    ways = "".join(
        f'<way id="{n}"><nd ref="{n}"/><nd ref="{n + 1}"/><tag k="highway" v="primary"/></way>'
        for n in (1, 3)
    )
    (tmp_path / "land.osm").write_text(f'<osm version="0.6">{nodes}{ways}</osm>')
    land = extract(tmp_path / "land.osm", tmp_path / "land.osm.pbf", box=(0, 0, 80, 80)).file
    monkeypatch.setattr(whole, "LARGE_BYTES", land.stat().st_size - 1)
    user.open(land)
    dialog = user.window.findChild(ExtractDialog)
    for place, error in (("Atlantis", "No place in this file"), ("Mill 3", "")):
        dialog.place.clear()
        QTest.keyClicks(dialog.place, place)
        answer_chooser(user, tmp_path / "town.osm.pbf")
        user.press(dialog.cut_button)
        assert not error or error in dialog.notice.text
    assert (
        sorted(user.window.stage.map.ids) == [3, 4]
        and "The centre is Mill 3" in user.window.stage.notice.text
    )


def answer_chooser(user, path):
    """The dialog that asks for the area is modal too, so the chooser is awaited by its class."""

    def answer():
        chooser = QApplication.activeModalWidget()
        chooser.findChild(QLineEdit, "fileNameEdit").setText(str(path))
        chooser.accept()

    QTimer.singleShot(
        0,
        lambda: (
            answer()
            if isinstance(QApplication.activeModalWidget(), QFileDialog)
            else answer_chooser(user, path)
        ),
    )
