"""Every export is read back by a library that did not write it."""

import csv
import errno
import json
import os
import random
from dataclasses import replace

import gpxpy
import numpy as np
import openpyxl
import pytest
import shapely.geometry

from routescope.core.errors import CancelledError, InputError
from routescope.core.formats.reports.report import Report, Sheet, Track, Waypoint
from routescope.core.formats.reports.writing import (
    REPORT_SUFFIXES,
    TABLE_SUFFIXES,
    write_report,
    write_table,
)
from routescope.core.formats.tables import read_table
from routescope.core.monitor import Monitor
from support.tables import ORDERS, Order

NAMES = [
    "=SUM(A1)",
    "<b>x",
    "+1+1",
    "@cmd",
    "-2+3",
    "'=A1",
    "<r>&</r>",
    "{=A1}",
    'São "A", B\nC',
    "http://a.b",
]
LINE = np.array([[-8.61, 41.15], [-8.62, 41.16]])
REPORT = Report(
    "Route <&>",
    [
        Sheet(
            "Legs",
            ("name", "m", "n", "ok", "none"),
            [(name, 1.234, np.int64(2), True, np.nan) for name in NAMES],
        )
    ],
    [Track("<b>x & \x01", [LINE], {"length_m": np.float32(1.5)})],
    [Waypoint("=SUM(A1)", -8.61, 41.15, {"stop": 1})],
    credit="© OpenStreetMap contributors",
)


def written(tmp_path, suffix, report=REPORT):
    write_report(tmp_path / f"out{suffix}", report)
    return tmp_path / f"out{suffix}"


@pytest.mark.parametrize(("suffix", "delimiter"), [(".csv", ","), (".TSV", "\t")])
def test_delimited(tmp_path, suffix, delimiter):
    with written(tmp_path, suffix).open(encoding="utf-8-sig", newline="") as file:
        header, *rows = csv.reader(file, delimiter=delimiter)
    assert header == ["name", "m", "n", "ok", "none"]
    assert [row[0].removeprefix("'") for row in rows] == NAMES
    assert not any(row[0].startswith(tuple("=+-@")) for row in rows)
    assert (float(rows[0][1]), *rows[0][2:]) == (1.234, "2", "yes", "")


def test_xlsx(tmp_path):
    book = openpyxl.load_workbook(written(tmp_path, ".xlsx"))
    cells = book["Legs"]["A"][1:]
    assert [(cell.value, cell.data_type, cell.hyperlink) for cell in cells] == [(n, "s", None) for n in NAMES]
    assert [cell.value for cell in book["Legs"][2][1:]] == [1.234, 2, True, None]
    assert book.properties.description == REPORT.credit


def test_sheet_names_are_made_legal(tmp_path):
    titles = ["Van 1/2: [a]?", "x" * 40, "X" * 40, "", "'History'"]
    report = Report("Vans", [Sheet(title, ("a",), []) for title in titles])
    names = openpyxl.load_workbook(written(tmp_path, ".xlsx", report)).sheetnames
    assert names == ["Van 1 2 a", "x" * 31, "X" * 27 + " (2)", "Sheet", "History (2)"]


def test_geojson(tmp_path):
    collection = json.loads(written(tmp_path, ".geojson").read_text(encoding="utf-8"))
    line, point = collection["features"]
    assert shapely.geometry.shape(line["geometry"]) == shapely.LineString(LINE)
    assert line["properties"] == {"name": "<b>x & \x01", "length_m": 1.5}
    assert shapely.geometry.shape(point["geometry"]) == shapely.Point(-8.61, 41.15)
    assert collection["attribution"] == REPORT.credit


@pytest.mark.parametrize("east", [-170, 190])
def test_a_line_is_cut_at_the_date_line(tmp_path, east):
    report = Report("Flight", tracks=[Track("Pacific", [np.array([[170, 0], [east, 10]])])])
    (feature,) = json.loads(written(tmp_path, ".json", report).read_text())["features"]
    assert feature["geometry"]["coordinates"] == [[[170, 0], [180, 5]], [[-180, 5], [-170, 10]]]


def test_gpx(tmp_path):
    gpx = gpxpy.parse(written(tmp_path, ".gpx").read_text(encoding="utf-8"))
    assert (gpx.name, gpx.description) == (REPORT.title, REPORT.credit)
    assert gpx.tracks[0].name.strip() == "<b>x &"
    assert [[point.longitude, point.latitude] for point in gpx.tracks[0].segments[0].points] == LINE.tolist()
    assert [(point.name, point.latitude) for point in gpx.waypoints] == [("=SUM(A1)", 41.15)]


@pytest.mark.parametrize(
    ("suffix", "report", "message"),
    [
        (".doc", REPORT, "must end in one of"),
        (".gpx", replace(REPORT, geographic=False), "planar"),
        (".csv", replace(REPORT, sheets=()), r"no table. Use \.geojson"),
        (".geojson", Report("Fares", REPORT.sheets), r"no route.*Use \.csv"),
        (".xlsx", Report("Long", [Sheet("A", ("a",), [("x" * 40_000,)])]), "40,000 characters"),
    ],
)
def test_refusals(tmp_path, suffix, report, message):
    with pytest.raises(InputError, match=message):
        written(tmp_path, suffix, report)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("suffix", REPORT_SUFFIXES)
def test_a_full_disk_leaves_the_old_file(tmp_path, monkeypatch, suffix):
    def fail(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    (tmp_path / f"out{suffix}").write_text("old")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(InputError, match="No space"):
        written(tmp_path, suffix)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


@pytest.mark.parametrize("suffix", TABLE_SUFFIXES)
def test_tables_and_templates_read_back(tmp_path, suffix):
    chance, path = random.Random(3), tmp_path / f"orders{suffix}"
    rows = tuple(
        Order(
            name,
            chance.choice(["-33.45,-70.66", "007", "Rua Formosa", "60.1699000,24.9384000"]),
            chance.randint(1, 500),
            chance.randint(1000, 9999) / 1000,
            chance.choice([None, 0, 25_381, 86_400, 90_000]),
            chance.random() < 0.5,
            chance.choice(["", "2026-03-01", "2026-03-01T00:00", "07:03"]),
        )
        for name in [*NAMES, "# 1", "# a note", '="007"', "Total"] * 3
    )
    write_table(path, ORDERS, rows)
    table = read_table(path, ORDERS)
    assert (table.rows, table.warnings) == (rows, ())
    write_table(path, ORDERS, ORDERS.examples)
    assert read_table(path, ORDERS).rows == ORDERS.examples


@pytest.mark.parametrize("suffix", REPORT_SUFFIXES)
def test_a_cancelled_export_leaves_the_old_file(tmp_path, suffix):
    class CancelsSoon(Monitor):
        def report(self, stage, fraction=None):
            super().report(stage, fraction)
            self.cancel()

    (path := tmp_path / f"old{suffix}").write_text("old")
    report = Report("R", [Sheet("S", ("a",), [(1,)] * 1500)], waypoints=[Waypoint("w", 1, 2)] * 1500)
    with pytest.raises(CancelledError):
        write_report(path, report, CancelsSoon())
    assert [each.read_text() for each in tmp_path.iterdir()] == ["old"]
