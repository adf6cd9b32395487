"""What would give a wrong plan if it were read as it stands."""

import pytest

from routescope.core.delivery.io import columns as delivery
from routescope.core.errands.inputs import STOPS
from routescope.core.formats.tables import TableError, read_pasted
from routescope.core.formats.tables.cells import parse_cell
from routescope.core.formats.tables.problems import CellError
from support.tables import ORDERS


def priced(*prices):
    rows = "".join(f"A\t1\t1\t{price}\n" for price in prices)
    return read_pasted(f"name\tplace\tquantity\tprice\n{rows}", ORDERS)


def test_one_currency_may_be_spelt_in_several_ways():
    assert [row.price for row in priced("€5", "6 EUR", "7", "8 euros").rows] == [5, 6, 7, 8]


def test_the_rows_in_another_currency_are_listed():
    with pytest.raises(TableError, match="other rows are in €") as caught:
        priced("£4", "€5", "6 EUR", "R$ 7")
    assert [problem.line for problem in caught.value.problems] == [2, 5]


@pytest.mark.parametrize(
    ("cell", "hours"),
    [
        ("09:00-10:00", (9, 10)),
        ("8:00 – 8:30", (8, 8.5)),
        ("9h às 11h30", (9, 11.5)),
        ("2-4 PM", (14, 16)),
        ("11-1 pm", (11, 13)),
        ("9am to 1pm", (9, 13)),
    ],
)
@pytest.mark.parametrize("header", ["time", "Time window"])
def test_a_span_in_one_cell_is_an_orders_window(header, cell, hours):
    table = read_pasted(f"place\tquantity\t{header}\n1\t1\t{cell}\n2\t1\t07:00\n", delivery.ORDERS)
    times = [(row.wished_s, row.from_s, row.until_s) for row in table.rows]
    assert times == [(None, hours[0] * 3600, hours[1] * 3600), (25_200, None, None)]
    assert not any("zones" in warning for warning in table.warnings)


def test_a_span_is_refused_where_it_has_no_room():
    with pytest.raises(TableError, match="another column gives this row other times"):
        read_pasted("place\tquantity\ttime\tuntil\n1\t1\t09:00-10:00\t11:00\n", delivery.ORDERS)
    with pytest.raises(TableError, match="a span of time"):
        read_pasted("name\tplace\tquantity\tdue\nA\t1\t1\t09:00-10:00\n", ORDERS)
    with pytest.raises(CellError, match="a span of time"):
        parse_cell(delivery.ORDERS, delivery.ORDERS.columns[3], "09:00-10:00")


def test_the_next_day_without_a_colon():
    assert read_pasted("name\tplace\tquantity\tdue\nA\t1\t1\t0030+1\n", ORDERS).rows[0].due == 88_200


def test_a_column_is_never_left_out_in_silence():
    table = read_pasted("name\tplace\tparking\tDays\nA\t1\tDrive-through\t67\nB\t2\tpark\t1\n", STOPS)
    assert [row.park for row in table.rows] == [False, True]
    assert table.warnings == ("Columns not used: 'Days'.",)
