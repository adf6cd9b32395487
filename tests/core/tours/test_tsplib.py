import gzip

import numpy as np
import pytest

from routescope import InputError
from routescope.core.formats.instances.tsplib import read_tsplib
from routescope.tours import plan_tour

OPTIMA = {"ulysses16": 6859, "gr96": 55209, "att48": 10628, "gr17": 2085, "brazil58": 25395, "bays29": 2020}
SQUARE = "DIMENSION: 4\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 3 4\n3 3 0\n4 0 4\n"


@pytest.fixture
def write(tmp_path):
    def write(text, name="case.tsp"):
        (tmp_path / name).write_text(text)
        return tmp_path / name

    return write


@pytest.mark.parametrize(
    ("name", "optimum"), [*((f"{k}.tsp", v) for k, v in OPTIMA.items()), ("ftv33.atsp", 1286)]
)
def test_the_published_optima(name, optimum, data):
    plan = plan_tour(data / "tsplib" / name)
    assert 0.95 * optimum < plan.bound <= plan.cost == optimum


@pytest.mark.parametrize(
    ("function", "point", "distance"),
    [
        ("EUC_2D", "1 1", 1),
        ("CEIL_2D", "1 1", 2),
        ("MAN_2D", "1.2 2.4", 4),
        ("MAX_2D", "1.2 2.6", 3),
        ("ATT", "10 0", 4),
        ("GEO", "0 0.30", 56),
        ("EUC_3D", "1 2 2", 3),
        ("MAN_3D", "1 2 2", 5),
        ("MAX_3D", "1 2 7", 7),
        ("XRAY1", "350 2 3", 1000),
        ("XRAY2", "5 3 1", 400),
    ],
)
def test_each_distance_function(write, function, point, distance):
    origin = " 0" * len(point.split())
    text = f"DIMENSION : 2\nEDGE_WEIGHT_TYPE : {function}\nNODE_COORD_SECTION\n1{origin}\n2 {point}\nEOF"
    assert plan_tour(write(text)).cost == 2 * distance


@pytest.mark.parametrize(
    ("layout", "numbers"),
    {
        "FULL_MATRIX": "0 1 2 3 1 0 4 5 2 4 0 6 3 5 6 0",
        "UPPER_ROW": "1 2 3 4 5 6",
        "LOWER_ROW": "1 2 4 3 5 6",
        "UPPER_COL": "1 2 4 3 5 6",
        "LOWER_COL": "1 2 3 4 5 6",
        "UPPER_DIAG_ROW": "0 1 2 3 0 4 5 0 6 0",
        "LOWER_DIAG_ROW": "0 1 0 2 4 0 3 5 6 0",
        "UPPER_DIAG_COL": "0 1 0 2 4 0 3 5 6 0",
        "LOWER_DIAG_COL": "0 1 2 3 0 4 5 0 6 0",
    }.items(),
)
def test_each_layout_of_a_matrix_with_its_display(write, layout, numbers):
    head = f"DIMENSION: 4\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {layout}\nEDGE_WEIGHT_SECTION\n"
    found = read_tsplib(
        write(head + numbers.replace(" 4 ", "\n4\n") + "\nDISPLAY_DATA_SECTION\n2 1 1\n1 0 0\n3 2 2\n4 3 3")
    )
    assert found.matrix.tolist() == [[0, 1, 2, 3], [1, 0, 4, 5], [2, 4, 0, 6], [3, 5, 6, 0]]
    assert np.array_equal(found.display[:, 0], range(4))


def test_the_best_tour_beside_a_packed_file_gives_the_gap(write, tmp_path):
    (tmp_path / "case.tsp.gz").write_bytes(gzip.compress(SQUARE.encode()))
    write("TYPE : TOUR\nTOUR_SECTION\n1 2\n4\n3\n-1\n", "case.opt.tour")
    summary = plan_tour(tmp_path / "case.tsp.gz").summary()
    assert (summary["cost"], summary["best_known"], summary["gap"]) == (14, 16, -0.125)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("2 3 4", "2 3 four", "line 5: '2 3 four' is not a row of numbers"),
        ("2 3 4", "1 3 4", "line 5: node 1 is listed twice"),
        ("4 0 4\n", "", "line 3: NODE_COORD_SECTION has 3 rows, and DIMENSION is 4"),
        ("EUC_2D", "SPECIAL", "line 2: EDGE_WEIGHT_TYPE is SPECIAL"),
        ("DIMENSION: 4", "DIMENSION: 999999", "line 1: DIMENSION must be a whole number from 1 to 100,000"),
    ],
)
def test_a_broken_file_names_its_line(write, old, new, message):
    with pytest.raises(InputError, match=message):
        plan_tour(write(SQUARE.replace(old, new)))
