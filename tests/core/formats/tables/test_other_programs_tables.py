"""Tables as shops, airlines and GIS programs write them."""

import zipfile

import pytest

from routescope import load_map
from routescope.core.crew.inputs import LEGS
from routescope.core.delivery.io.columns import ORDERS
from routescope.core.formats.reports.report import Report, Waypoint
from routescope.core.formats.reports.writing import write_report
from routescope.core.formats.tables import TableError, TableOptions, read_pasted, read_table
from routescope.core.paths.io.pairs import PLACES
from routescope.core.trips.inputs import FARES
from support.tables import CASES


@pytest.mark.parametrize(
    ("name", "orders"),
    [
        ("row-number.csv", [("60.1695,24.9522", 2), ("60.1701,24.9441", 1)]),
        ("street-no.csv", [("Bulevardi 12, 00120 Helsinki", 2), ("Unioninkatu 30, 00170 Helsinki", 1)]),
        ("amount.csv", [("Bulevardi", 2), ("Unioninkatu", 1)]),
        ("shop-export.csv", [("Bulevardi 12, 00120 Helsinki", 5), ("Unioninkatu 30, 00170 Helsinki", 1)]),
        ("es.csv", [("Bulevardi", 2)]),
        ("points.geojson", [("60.17,24.95", 3)]),
    ],
)
def test_orders(name, orders):
    rows = read_table(CASES / f"orders-{name}", ORDERS).rows
    assert [(row.place, row.quantity) for row in rows] == orders and rows[0].name in ("Customer A", "Kiosk")


def test_windows_in_the_afternoon_need_no_warning():
    assert read_table(CASES / "orders-windows.csv", ORDERS).warnings == ()


@pytest.mark.parametrize(
    "header",
    [
        "Kunde;Straße;Hausnr.;Menge;Uhrzeit",
        "Nom;Rue;Numéro;Quantité;Heure",
        "Cliente;Via;Civico;Quantità;Ora",
        "Nombre;Calle;Nº;Cantidad;Hora",
    ],
)
def test_other_languages(header):
    (row,) = read_pasted(f"{header}\nA;Bulevardi;12;3;9:00", ORDERS).rows
    assert row == read_pasted("name;place;quantity;time\nA;Bulevardi 12;3;9:00", ORDERS).rows[0]


def test_a_weak_header_must_agree_with_its_values():
    with pytest.raises(TableError, match="'Amount' holds money"):
        read_pasted("name;place;Amount\nA;Bulevardi;12,50\nB;Bulevardi;3,00", ORDERS)
    counted = read_pasted("name;place;Amount\nA;Bulevardi;12\nB;Bulevardi;3", ORDERS)
    assert counted.rows[0].quantity == 12 and "may mean something else" in counted.warnings[0]
    with pytest.raises(TableError, match="holds row numbers"):
        read_pasted("No.;name;quantity\n1;A;2\n2;B;2", ORDERS)


def test_a_unit_in_the_header_or_from_the_user():
    text = "place;quantity;Weight (lb)\nBulevardi;1;10"
    chosen = TableOptions(columns=(("weight (g)", "#3"),))
    assert [read_pasted(text, ORDERS, options).columns[2].unit for options in (TableOptions(), chosen)] == [
        "lb",
        "g",
    ]
    assert (
        read_pasted(text, ORDERS).rows
        == read_pasted("place;quantity;weight\nBulevardi;1;4.5359237", ORDERS).rows
    )


@pytest.mark.parametrize(
    ("header", "time"),
    [(" (UTC)", "13:00"), ("", "13:00Z"), ("", "14:00+01:00"), (" (Europe/Berlin)", "14:00")],
)
def test_a_zone_is_honoured(header, time):
    text = "from,to,departure{},price\nChicago (ORD),DEN,2027-01-15 {},10"
    assert (
        read_pasted(text.format(header, time), FARES).rows
        == read_pasted(text.format("", "07:00"), FARES).rows
    )


def test_the_on_time_table_is_the_schedule():
    first = read_table(CASES / "legs-bts.csv", LEGS).rows[0]
    assert (first.flight, first.departure, first.arrival, first.aircraft) == (
        "ZZ11",
        "2027-01-15T07:00",
        "08:40",
        "N100ZZ",
    )


@pytest.mark.parametrize("suffix", [".geojson", ".gpx", ".kml", ".kmz", ".gpkg"])
def test_points_are_places_and_exports_keep_their_text(tmp_path, suffix):
    names, path = ["=1+1 <b>&amp;", "007", "Sé\x01"], tmp_path / f"a{suffix.replace('kmz', 'kml')}"
    write_report(
        path,
        Report("Places", waypoints=[Waypoint(name, 24.95, 60.17, {"FID": "x", "n": 1}) for name in names]),
    )
    if suffix == ".kmz":
        with zipfile.ZipFile(path := tmp_path / "a.kmz", "w") as archive:
            archive.write(tmp_path / "a.kml", "doc.kml")
    rows = read_table(path, PLACES).rows
    assert [(row.name.rstrip("\x01"), row.place) for row in rows] == [
        (name.rstrip("\x01"), "60.17,24.95") for name in names
    ]


def test_a_place_far_from_the_others():
    (warning,) = read_table(CASES / "far-places.csv", PLACES, near=load_map("helsinki").bounds).warnings
    assert "line 4 (161 km)" in warning
