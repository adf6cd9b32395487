import numpy as np
import pytest
import vrplib

from routescope import InputError, Network, load_map
from routescope.core.delivery.evaluator import evaluate
from routescope.core.delivery.io.books import is_order_book
from routescope.core.delivery.io.instances import instance_map
from routescope.core.delivery.preparing import build_problem
from routescope.core.monitor import Monitor
from routescope.delivery import Order, Van, plan_deliveries, read_order_book, read_orders, read_vrplib

BOOK = "0\nmaps/Grid\n20\n5000 30 10\n2\n10 2\n11 1\n2\nMercado 0 3 7:3 1\nMercado 1 2 10:30 2\n"
VRP = """NAME : square
TYPE : CVRP
DIMENSION : 4
EDGE_WEIGHT_TYPE : EUC_2D
CAPACITY : 10
NODE_COORD_SECTION
1 0 0
2 0 30
3 40 30
4 40 0
DEMAND_SECTION
1 0
2 5
3 5
4 5
DEPOT_SECTION
1
-1
EOF
"""


def write(folder, name, text, encoding="utf-8"):
    (folder / name).write_bytes(text.encode(encoding))
    return folder / name


@pytest.mark.parametrize(
    ("text", "encoding"),
    [(BOOK, "utf-8"), (BOOK.replace("\n", "\r\n"), "utf-16"), (BOOK.replace("\n", " "), "utf-8")],
)
def test_an_order_book_is_read(tmp_path, text, encoding):
    path = write(tmp_path, "book.txt", text, encoding)
    book = read_order_book(path)
    assert is_order_book(path)
    assert book.two_way
    assert (book.inputs.depot, book.inputs.radius_m, book.inputs.late_min, book.inputs.early_min) == (
        "20",
        5000,
        30,
        10,
    )
    assert book.inputs.vans == (Van(10, 2), Van(11, 1))
    assert book.inputs.orders[0] == Order("3", 1, "Mercado", 7 * 3600 + 180, id="0")


def test_names_and_folders_in_a_book_may_hold_spaces(tmp_path):
    text = BOOK.replace("maps/Grid", "My maps/Grid").replace("Mercado 1", "Café 25 de Abril 1")
    assert read_order_book(write(tmp_path, "book.txt", text)).inputs.orders[1].name == "Café 25 de Abril"


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        ("10:30", "25:30", 10, "time such as"),
        ("11 1", "-11 1", 7, "capacity"),
        ("7:3 1", "7:3 1.5", 9, "whole number"),
        ("\n2\nMercado", "\n3\nMercado", 10, "ends where"),
        ("\n2\nMercado", "\n1\nMercado", 10, "more follows"),
    ],
)
def test_a_bad_book_names_line_and_cause(tmp_path, old, new, line, cause):
    with pytest.raises(InputError, match=f"book.txt, line {line}: .*{cause}"):
        read_order_book(write(tmp_path, "book.txt", BOOK.replace(old, new)))


def test_a_table_of_orders_is_read_in_portuguese(tmp_path):
    path = write(tmp_path, "orders.csv", "Cliente;Local;Quantidade;Hora\nMercado;12;3;8:30\n")
    assert not is_order_book(path)
    assert read_orders(path) == (Order("12", 3, "Mercado", 30600),)


def test_a_vrplib_instance_is_solved_for_distance(tmp_path):
    write(tmp_path, "square.sol", "Route #1: 1\nCost 160\n")
    inputs = read_vrplib(write(tmp_path, "square.vrp", VRP))
    plan = plan_deliveries(None, inputs)
    assert (plan.cost, plan.gap) == (180, 0.125)
    assert instance_map(inputs.instance).bounds == (0, 0, 40, 30)


def test_vrplib_windows_and_closing_are_hard(tmp_path):
    windows = "TIME_WINDOW_SECTION\n1 0 115\n2 0 200\n3 0 200\n4 0 200\nDEPOT_SECTION"
    inputs = read_vrplib(write(tmp_path, "square.vrp", VRP.replace("DEPOT_SECTION", windows)))
    assert {
        plan_deliveries(None, inputs, method).cost for method in ("auto", "pyvrp", "gvns", "savings")
    } == {240}


def test_an_instance_with_only_distances_is_laid_out_on_a_plane(tmp_path):
    text = "TYPE: TSP\nDIMENSION: 3\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: LOWER_ROW\n"
    text += "EDGE_WEIGHT_SECTION\n3\n4 5\n"
    inputs = read_vrplib(write(tmp_path, "triangle.vrp", text))
    assert plan_deliveries(None, inputs).cost == 12
    assert np.hypot(*np.subtract(*inputs.instance.points[1:])) == pytest.approx(5)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("3 40 30", "3 40 x", "line 9: 'x' is not a number"),
        ("4 40 0\n", "", "line 10: NODE_COORD_SECTION has 3 rows"),
        ("3 5", "3 -5", "line 14: .*negative"),
        ("EUC_2D", "GEO", "line 4: distances of type GEO"),
        ("DEPOT_SECTION", "BACKHAUL_SECTION", "line 16: .*does not plan"),
        ("CAPACITY : 10\n", "", "no CAPACITY"),
        ("1\n-1", "1\n2\n-1", "exactly one"),
    ],
)
def test_a_bad_instance_names_line_and_cause(tmp_path, old, new, cause):
    with pytest.raises(InputError, match=cause):
        read_vrplib(write(tmp_path, "bad.vrp", VRP.replace(old, new)))


@pytest.mark.parametrize("name", ["X-n101-k25", "C1_10_1", "RC2_10_1", "pr1002"])
def test_the_best_known_solutions_are_legal_and_cost_what_is_published(data, name):
    problem = build_problem(read_vrplib(data / "vrplib" / f"{name}.vrp"), None, Monitor())
    routes = vrplib.read_solution(data / "vrplib" / f"{name}.sol")["routes"]
    plan = evaluate(problem, {van: problem.whole(route) for van, route in enumerate(routes)})
    assert plan.gap == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize(
    ("book", "streets", "servable", "delivered", "vans"),
    [("bakeryPenafiel1", "penafiel", 13, 65, 3), ("vans3", "espinho", 50, 293, 3)],
)
def test_the_books_reach_their_fewest_vans(data, book, streets, servable, delivered, vans):
    inputs = read_order_book(data / "bakery" / f"{book}.txt").inputs
    plan = plan_deliveries(Network(load_map(data / "streets" / streets)), inputs)
    assert (len(inputs.orders) - len(plan.unserved), plan.delivered, len(plan.runs)) == (
        servable,
        delivered,
        vans,
    )
    assert plan.lateness_s == 0
