"""Cells as people write them, and what the whole column settles."""

import pytest

from routescope.core.formats.tables import (
    CellError,
    TableError,
    TableOptions,
    format_cell,
    parse_cell,
    read_pasted,
)
from support.tables import ORDERS, PORTO

COLUMNS = {column.key: column for column in ORDERS.columns}


def read(header, *cells, near=None, **options):
    """A table with the given columns, and whichever required ones they lack."""
    given = {"place": {"place", "lat", "x"}, "quantity": {"quantity"}, "name": {"name"}}
    more = [name for name, ways in given.items() if not ways & set(header.split("\t"))]
    lines = ["\t".join([header, *more]), *("\t".join([cell, *"1" * len(more)]) for cell in cells)]
    return read_pasted("\n".join(lines), ORDERS, TableOptions(**options), near)


def values(key, *cells, header=None, **options):
    return [getattr(row, key) for row in read(header or key, *cells, **options).rows]


@pytest.mark.parametrize(
    ("key", "expected", "spellings"),
    [
        ("price", 1234.5, "1234.5|1234,50|1,234.5|1.234,5|1 234,5|1\u202f234,5|1'234.50|1.2345E+03|+1234.5"),
        ("price", 1234.5, "€1234.5|R$ 1.234,50|1234,5 €|US$1,234.50|1234.5 EUR|£ 1,234.5"),
        ("price", -0.125, "-0.125|−0,125|-.125|-€0,125|€-0.125|(0.125)|0,125-|－０．１２５"),
        ("price", 1234567, "1,234,567|1.234.567|12,34,567"),
        ("price", 0.0, "|-|N/A|null"),
        ("quantity", 12, "12|12.0|12,00|012|1.2e1|'12"),
        ("service_min", 90, "90|90 min|1,5 h|5400s|1:30|01:30:00"),
        ("due", 25_380, "7:03|07:03|7:3|07h03|7h03m|7 h 03|7:03 AM|7:03a.m.|07:03:00|0703|7.03|0.29375"),
        ("due", 25_380, "1899-12-30 07:03:00|2026-03-01T07:03|7:03\u202fAM"),
        ("due", 68_400, "19:00|7 PM|7:00 pm|19h|19|7.00pm"),
        ("due", 1_800, "12:30 AM|0:30"),
        ("due", 45_000, "12:30 PM"),
        ("due", 90_000, "01:00+1"),
        ("fragile", True, "yes|Y|TRUE|1|x|Sim|s|VERDADEIRO|✓"),
        ("fragile", False, "no|N|false|0|Não|nao|FALSO|"),
        (
            "placed",
            "2026-03-21",
            "2026-03-21|2026/3/21|21/03/2026|3/21/26|21.03.2026|21-Mar-26|20260321|46102",
        ),
        ("placed", "2026-03-21", "March 21st, 2026|Sat, 21 Mar 2026|sábado, 21 de março de 2026|21mar2026"),
        (
            "placed",
            "2026-03-21T19:03",
            "2026-03-21T19:03:00Z|21/3/2026 19h03|3/21/2026, 7:03 PM|20260321T1903",
        ),
        ("placed", "2026-03-21T19:03", "2026-03-21 19:03:00.000+01:00|21 de março de 2026 às 19:03"),
        ("placed", "2026-03-02", "02.03.2026"),
        ("placed", "07:03", "7:03|07h03|7:03 am"),
        ("place", "41.15,-8.61", "41.15,-8.61|41.15, -8.61|(41.15; -8.61)|41,15 -8,61|41,15; -8,61"),
        ("place", "41.15,-8.61", "41°09'00\"N 8°36'36\"W"),
        ("place", "123", "123| 123\u200b"),
        ("place", "2.0", "2.0"),
        ("name", "007", '007|="007"'),
        ("name", "=SUM(A1)", "=SUM(A1)|'=SUM(A1)"),
    ],
)
def test_spellings(key, expected, spellings):
    for spelling in spellings.split("|"):
        assert values(key, spelling) == [expected], spelling


@pytest.mark.parametrize(
    ("key", "spellings"),
    [
        (
            "price",
            "abc|1,2,3|1.2.3|1,234,5|1234.567,8|12 34|inf|1e999|--1|5%|5 km|1_000|٣|2000000000|#DIV/0!|€",
        ),
        ("quantity", "2.5|0|-1|1e30|nan|"),
        ("due", "25:00|7:60|24:01|13:00 AM|soon|-1|2026-03-01|7:03:61"),
        ("fragile", "maybe|2"),
        ("placed", "31/02/2026|2026-13-01|March|1/2|1/2/3|0000-01-01|9999-12-31 24:00"),
    ],
)
def test_bad_cells(key, spellings):
    cells = spellings.split("|")
    with pytest.raises(TableError) as caught:
        read(key, *cells)
    assert [problem[:3] for problem in caught.value.problems] == [
        (line, key, cell) for line, cell in enumerate(cells, 2)
    ]


def test_the_column_settles_its_decimal_mark():
    assert values("price", "1,234", "2,5") == [1.234, 2.5]
    assert values("price", "1,234", "2.5") == [1234, 2.5]
    assert values("price", "1.234", "1.000.000") == [1234, 1_000_000]
    assert values("quantity", "1.000", "12") == [1000, 12]
    assert values("quantity", "2,500") == [2500]
    assert values("price", "1,234\t2,5", header="price\tservice") == [1.234]
    assert read_pasted("name,place,qty,price\na,1,1,1.234", ORDERS).rows[0].price == 1.234


@pytest.mark.parametrize(
    ("key", "cells"),
    [("price", ("7", "1,234")), ("price", ("1.5", "1,234", "2,5")), ("quantity", ("1.000", "2.000"))],
)
def test_an_open_decimal_mark_is_asked_for(key, cells):
    with pytest.raises(TableError, match=r"could be .*--decimal") as caught:
        read(key, *cells)
    assert caught.value.option == "decimal"
    assert values(key, *cells, decimal=".") != values(key, *cells, decimal=",")


def test_day_or_month_first():
    assert values("placed", "01/02/2026", "13/02/2026") == ["2026-02-01", "2026-02-13"]
    assert values("placed", "01/02/2026", "02/13/2026") == ["2026-01-02", "2026-02-13"]
    assert values("placed", "02/02/2026") == ["2026-02-02"]
    assert values("placed", "01/02/2026", date_order="mdy") == ["2026-01-02"]
    with pytest.raises(TableError, match=r"line 2: .*1 February or 2 January.*--date-order dmy"):
        read("placed", "01/02/2026")
    with pytest.raises(TableError, match=r"line 4: .*day first"):
        read("placed", "13/01/2026", "14/01/2026", "01/15/2026")


@pytest.mark.parametrize("header", ["placed date\tplaced time", "Data\tplaced"])
def test_date_and_time_in_two_columns(header):
    cells = "21/03/2026\t7:03", "2026-03-22 00:00\t8h"
    assert values("placed", *cells, header=header) == ["2026-03-21T07:03", "2026-03-22T08:00"]


def test_a_unit_in_the_header_is_converted():
    assert values("service_min", "90", header="Service (s)") == [1.5]
    assert values("service_min", "2", header="service_hours") == [120]
    assert values("due", "25380", header="due_s") == [25_380]


def test_a_word_for_nothing_is_reported():
    assert "no price were read as empty (column price, 'NaN')" in read("price", "NaN").warnings[0]


def test_coordinates_in_two_columns():
    assert values("place", "4.115E+01\t(8.61)", header="lat\tlon") == ["41.15,-8.61"]
    for header, cells in (("lat\tlng", "41,150\t-8,610"), ("Longitude (°)\tlat", "8.61 W\t41°9'N")):
        assert values("place", cells, header=header) == ["41.15,-8.61"]
    assert values("place", "-8.61\t41.15", header="x\ty", near=PORTO) == ["41.15,-8.61"]
    assert values("place", "1200\t3400.5", header="x\ty") == ["1200,3400.5"]
    mixed = "Bolhão\t41.15\t-8.61", "Rua Formosa\t\t"
    assert values("place", *mixed, header="place\tlat\tlon") == ["41.15,-8.61", "Rua Formosa"]
    assert values("place", "12\t41.15\t-8.61", header="node\tlat\tlon") == ["12"]
    with pytest.raises(TableError, match="column lon: a value is needed"):
        read("lat\tlon", "41.15\t")


@pytest.mark.parametrize(("header", "between"), [("lat\tlon", "\t"), ("place", ",")])
def test_swapped_coordinates(header, between):
    right, swapped = f"41.15{between}-8.61", f"-8.61{between}41.15"
    table = read(header, swapped, swapped, near=PORTO)
    assert table.rows[0].place == "41.15,-8.61"
    assert "were swapped" in table.warnings[0]
    assert values("place", swapped, header=header, near=PORTO, axis_order="latlon") == ["-8.61,41.15"]
    assert values("place", swapped, header=header, axis_order="lonlat") == ["41.15,-8.61"]
    with pytest.raises(TableError, match=r"seem swapped on line 3.*--table-axes"):
        read(header, right, swapped, near=PORTO)
    assert not read(header, right, f"60.1{between}24.9", near=PORTO).warnings


def test_a_latitude_off_the_globe_names_the_option_that_mends_it():
    with pytest.raises(TableError, match="--table-axes latlon"):
        read("lon\tlat", "35.6\t139.7")
    assert values("place", "35.6\t139.7", header="lon\tlat", axis_order="latlon") == ["35.6,139.7"]


def test_the_editor_reads_back_what_it_shows():
    for column in ORDERS.columns:
        value = getattr(ORDERS.examples[0], column.key)
        assert parse_cell(ORDERS, column, format_cell(column, value)) == value
    assert parse_cell(ORDERS, COLUMNS["due"], "") is None
    for key, text, cause in (("quantity", "", "needed"), ("price", "1,234", "could be 1234 or 1.234")):
        with pytest.raises(CellError, match=cause):
            parse_cell(ORDERS, COLUMNS[key], text)
