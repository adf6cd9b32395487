"""Plain columns are converted at once, and must give what they would cell by cell."""

import gc

import pytest

from routescope.core.formats.tables import TableError, read_pasted
from support.tables import ORDERS, PORTO


def read(name="Order 2", lat="41.15", price="2.5"):
    text = f"name\tlat\tlon\tquantity\tprice\nOrder 1\t41.15\t-8.61\t1\t1.5\n{name}\t{lat}\t-8.61\t1\t{price}"
    return read_pasted(text, ORDERS, near=PORTO).rows[1]


@pytest.mark.parametrize(
    ("written", "name"),
    [
        ("Café  ", "Café"),
        ("'=A1", "=A1"),
        ('="007"', "007"),
        ("\u200bOrder\xa02", "Order 2"),
        ("'Til", "'Til"),
    ],
)
def test_one_odd_name_among_plain_ones(written, name):
    assert read(name=written).name == name


@pytest.mark.parametrize(
    ("cells", "message"),
    [({"price": "2000000000"}, "the most allowed"), ({"lat": "-90.5"}, "a latitude lies")],
)
def test_one_value_out_of_range_among_plain_ones(cells, message):
    with pytest.raises(TableError, match=f"line 3.*{message}"):
        read(**cells)
    assert gc.isenabled()
