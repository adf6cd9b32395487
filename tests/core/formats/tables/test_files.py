"""A file as people save it gives the same rows as a clean one."""

import datetime as dt
import random
import zipfile

import openpyxl
import pytest

from routescope.core.formats.tables import TableError, TableOptions, grid, read_pasted, read_table
from routescope.core.paths.io.pairs import PAIRS, PLACES, Pair
from support.tables import ORDERS, Order

CLEAN = "name,place,quantity,price\nSão Bento,123,1200,1234.5\nConceição,Rua Formosa,3,0.25\n"
ROWS = (Order("São Bento", "123", 1200, 1234.5), Order("Conceição", "Rua Formosa", 3, 0.25))
SAVED = {
    "windows line ends": CLEAN.replace("\n", "\r\n"),
    "old mac line ends": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.rstrip(),
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", "|"),
    "padding": CLEAN.replace(",", " ,\xa0 "),
    "semicolons and decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "declared delimiter": "sep=^\n" + CLEAN.replace(",", "^"),
    "title": "Orders, by name; March\n\nprinted 2026-03-01,,,\n" + CLEAN,
    "title that names a column": "Name,,,\n" + CLEAN,
    "empty rows": "\n,,,\n" + CLEAN.replace("\n", "\n,,,\n \n"),
    "empty columns": "".join(f",{line},,\n" for line in CLEAN.splitlines()),
    "header repeated": CLEAN.replace("5\nC", "5\n\ufeffname,place,quantity,price\nC"),
    "total": CLEAN + "Total,,1203,1234.75\n",
    "total of every column": CLEAN + "TOTAL,123,1203,1234.75\n",
    "spaces that do not break": CLEAN.replace(" ", "\xa0"),
    "comment": "# orders, of March\n" + CLEAN + "# the end\n",
    "quoted": "\n".join(", ".join(f'"{cell}"' for cell in line.split(",")) for line in CLEAN.splitlines()),
    "portuguese, reordered, with more": (
        " PREÇO (€) ;Notas;Qtd.;Local;Nome\n1.234,50 €;a, b;1.200;123;São Bento\n0,25 €;;3;"
        "Rua Formosa;Conceição"
    ),
    "thousands": CLEAN.replace("1200,1234.5", '"1,200","$1,234.50"'),
}


@pytest.fixture
def save(tmp_path):
    def save(content, encoding="utf-8"):
        path = tmp_path / "orders.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
        return path

    return save


def workbook(tmp_path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(tmp_path / "book.xlsx")
    return tmp_path / "book.xlsx"


@pytest.mark.parametrize("form", SAVED)
def test_forms(save, form):
    assert read_table(save(SAVED[form]), ORDERS).rows == ROWS


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_encodings(save, encoding):
    table = read_table(save(CLEAN, encoding), ORDERS)
    assert table.rows == ROWS
    assert bool(table.warnings) == (encoding == "cp1252")


def test_lines_count_titles_gaps_and_breaks_within_cells(save):
    table = read_table(save('sep=,\nMarch\n\nname,place,qty\n"two\nlines",1,1\n\nb,2,2\n'), ORDERS)
    assert (table.lines, table.rows[0].name) == ((5, 8), "two\nlines")


def test_all_bad_rows_are_listed_at_once(save):
    text = "Nome,place,Qtd,due,fragile\na,1,x,25:00,\nb,,0,,\nc,3,1,,\nd,4,501,,yes\ne,5,1,5,no,7\n"
    with pytest.raises(TableError) as caught:
        read_table(save(text), ORDERS)
    assert [problem[:3] for problem in caught.value.problems] == [
        (2, "Qtd", "x"),
        (2, "due", "25:00"),
        (3, "place", ""),
        (3, "Qtd", "0"),
        (5, "Qtd", "501"),
        (6, "", "e,5,1,5,no,7"),
    ]
    assert "orders.csv: 4 rows cannot be read.\n  line 2, column Qtd, 'x': this is not" in str(caught.value)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "is empty"),
        (b" \n,,\n", "is empty"),
        (b"\x89PNG\r\n", "binary"),
        (b"PK\x03\x04 and no more", "damaged"),
        (b"\xd0\xcf\x11\xe0 and no more", "damaged"),
        (b"name,place,how many\na,1,2\n", "line 1: .*no column for quantity.*'how many'.*--column quantity="),
        (b"name,lat,qty\na,1,2\n", r"no column for place \(or lat and lon\)"),
        (b"a,1,2\nb,2,3\n", "no column for name"),
        (b"name,place,qty,qty\na,1,2,3\n", "columns 3 and 4 are both called"),
        (b'name,place,qty\n"a,1,2\nb,2,3\n', "line 2: a quotation mark"),
        (b'name,place,qty\n"a,1,2\n"b",2,3\n', "line 2: a quotation mark"),
    ],
)
def test_refusals(save, content, message):
    with pytest.raises(TableError, match=message):
        read_table(save(content), ORDERS)


def test_missing_file_and_folder(tmp_path):
    for path, message in ((tmp_path / "none.csv", "no such file"), (tmp_path, "a folder")):
        with pytest.raises(TableError, match=message):
            read_table(path, ORDERS)


@pytest.mark.parametrize("header", ["How many", "how_many", "#3"])
def test_a_column_can_be_chosen(save, header):
    path = save("March\nname,place,How many,qty\na,1,2,9\n")
    options = TableOptions(columns=(("quantidade", header),))
    assert read_table(path, ORDERS, options).rows == (Order("a", "1", 2),)


def test_chosen_columns_must_exist(save):
    for pair, message in (
        (("price", "cost"), "no column 'cost'"),
        (("colour", "name"), "no column 'colour'"),
    ):
        with pytest.raises(TableError, match=message):
            read_table(save(CLEAN), ORDERS, TableOptions(columns=(pair,)))


def test_columns_by_number_need_no_header(save):
    options = TableOptions(columns=(("name", "#3"), ("place", "#1"), ("quantity", "#2")))
    assert read_table(save("1,2,a\n3,4,b\n"), ORDERS, options).rows == (
        Order("a", "1", 2),
        Order("b", "3", 4),
    )


def test_a_misspelt_optional_column_is_reported(save):
    (warning,) = read_table(save("name,place,qty,prise\na,1,2,3\n"), ORDERS).warnings
    assert "'prise'" in warning


def test_a_place_called_total_is_kept(save):
    assert read_table(save(CLEAN + "Total,7,1,2\n#12,8,1,2\n"), ORDERS).lines == (2, 3, 4, 5)


@pytest.mark.parametrize(
    ("text", "row"),
    [
        ("Origem\tDestino\n1\t2\n", Pair("1", "2")),
        ("1\t2\n", Pair("1", "2")),
        ("41.15,-8.61\tRua Formosa\tStart", Pair("41.15,-8.61", "Rua Formosa", "Start")),
        ("41,15\t-8,61\t41,16\t-8,62", Pair("41.15,-8.61", "41.16,-8.62")),
        ("lng_to,Lat. de origem,from lon,toLat\n4,1,2,3", Pair("1,2", "3,4")),
        ("from to\nOPO LIS", Pair("OPO", "LIS")),
    ],
)
def test_pasted(text, row):
    assert read_pasted(text, PAIRS).rows == (row,)


def test_pasted_places_alone_skip_the_optional_name_before_them():
    for text, place in (("Unioninkatu\n", "Unioninkatu"), ("60.17\t24.95", "60.17,24.95")):
        assert [(row.name, row.place) for row in read_pasted(text, PLACES).rows] == [("", place)]


def test_workbook_cells(tmp_path):
    rows = [
        ["Orders"],
        [],
        [None, "name", "node", "qty", "price", "due", "fragile", "placed"],
        [None, 12, 123.0, 2, 1.234, dt.time(7, 3), True, dt.datetime(2026, 3, 1, 7, 3)],
        [None, "b", 9_876_543_210, 1, "2,5 €", 0.5, 0, dt.datetime(2026, 3, 2)],
        [None, "c", "x", 1, None, dt.timedelta(hours=8), "sim", 46082.25],
    ]
    table = read_table(workbook(tmp_path, Notes=[["nothing"]], March=rows), ORDERS)
    assert table.lines == (4, 5, 6)
    assert table.rows == (
        Order("12", "123", 2, 1.234, 25_380, True, "2026-03-01T07:03"),
        Order("b", "9876543210", 1, 2.5, 43_200, False, "2026-03-02T00:00"),
        Order("c", "x", 1, 0.0, 28_800, True, "2026-03-01T06:00"),
    )


def test_choice_of_sheet(tmp_path):
    sheets = {name: [["name", "place", "qty"], [name, 1, 1]] for name in ("March", "April")}
    path = workbook(tmp_path, **sheets)
    table = read_table(path, ORDERS)
    assert table.rows[0].name == "March"
    assert "not April (or give --sheet)" in table.warnings[0]
    for wanted in ("april", "2"):
        assert read_table(path, ORDERS, TableOptions(sheet=wanted)).rows[0].name == "April"
    with pytest.raises(TableError, match="The sheets are March, April"):
        read_table(path, ORDERS, TableOptions(sheet="May"))
    path = workbook(tmp_path, **sheets, Orders=[["name", "place", "qty"], ["named", 1, 1]])
    assert read_table(path, ORDERS).rows[0].name == "named"


def test_merged_cells_and_formulas_without_values(tmp_path):
    path = workbook(tmp_path, A=[["name", "place", "qty", "price"], ["a", 7, 1, "=1+1"], ["b", None, 2]])
    book = openpyxl.load_workbook(path)
    book.active.merge_cells("B2:B3")
    book.save(path)
    table = read_table(path, ORDERS)
    assert [row.place for row in table.rows] == ["7", "7"]
    assert "1 formula" in table.warnings[0]


def test_a_far_cell_is_refused_before_it_fills_the_memory(tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"], book.active["XFD1048576"] = "name", "x"
    book.save(tmp_path / "far.xlsx")
    with pytest.raises(TableError, match="spans 17,179,869,184 cells"):
        read_table(tmp_path / "far.xlsx", ORDERS)


def test_limits(save, tmp_path, monkeypatch):
    packed = workbook(tmp_path, A=[["name"]])
    with zipfile.ZipFile(packed, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("padding", bytes(3_000_000))
    for limit, value, path, message in (
        ("MAX_UNPACKED_BYTES", 2_000_000, packed, "unpacked, the workbook has 3 MB"),
        ("MAX_ROWS", 2, save(CLEAN), "has 3 lines, and the limit is 2"),
        ("MAX_BYTES", 10, save(CLEAN), "the limit is"),
    ):
        monkeypatch.setattr(grid, limit, value)
        with pytest.raises(TableError, match=message):
            read_table(path, ORDERS)


def test_damaged_files_never_crash(save, tmp_path):
    text = (
        "name,lat,lon,qty,price,due,fragile,placed\n" + 'a,41.1,-8.6,2,"1,5",7:03,y,13/03/2026 7:03 AM\n' * 2
    )
    book = workbook(tmp_path, A=[line.split(",") for line in CLEAN.splitlines()]).read_bytes()
    chance, outcomes = random.Random(1), set()
    for sound in [text.encode()] * 400 + [book] * 60:
        data = bytearray(sound)
        for _ in range(chance.randint(1, 4)):
            data[chance.randrange(len(data))] = chance.choice(b'0919,;."\n\t-+:eh/ \xe9\xb2#')
        try:
            outcomes.add(len(read_table(save(bytes(data)), ORDERS).rows))
        except TableError:
            outcomes.add("refused")
    assert {2, "refused"} <= outcomes
