import numpy as np
import pytest
import vrplib

from routescope import InputError, Network, load_map
from routescope.core.delivery.evaluator import evaluate
from routescope.core.delivery.io.books import is_order_book
from routescope.core.delivery.io.instances import instance_map
from routescope.core.delivery.preparing import build_problem
from routescope.core.monitor import Monitor
from routescope.delivery import (
    Order,
    Van,
    plan_deliveries,
    read_order_book,
    read_orders,
    read_vans,
    read_vrplib,
)
from support.delivery_days import TRIANGLE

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


@pytest.mark.parametrize(
    ("name", "cost"),
    [
        *(
            ("X-n101-k25.vrp", 27591),
            ("C1_10_1.vrp", 42444.8),
            ("RC2_10_1.vrp", None),
            ("pr1002.vrp", 259045),
        ),
        *(("C101.txt", 827.3), ("PR02.vrp", 2904.13), ("PR11A.vrp", 6655.55), ("C201R0.25.vrp", 1500.6)),
        ("X110-HD.vrp", 1585934),
    ],
)
def test_the_best_known_solutions_are_legal_and_cost_what_is_published(data, name, cost):
    problem = build_problem(read_vrplib(data / "vrplib" / name), None, Monitor())
    solution = vrplib.read_solution((data / "vrplib" / name).with_suffix(".sol"))
    node_of = {int(problem.clients[row].place) - 1: node for row, node in problem.node_of.items()} | {0: 0}
    routes = {
        van: problem.whole([node_of[each] for each in route]) for van, route in enumerate(solution["routes"])
    }
    plan = evaluate(problem, routes)
    assert plan.cost == pytest.approx(cost or solution["cost"], rel=1e-6)
    assert plan.gap == pytest.approx(0, abs=1e-9)


def test_a_cost_with_decimals_tells_that_distances_are_not_rounded(tmp_path):
    write(tmp_path, "real.sol", "Route #1: 1 2\nCost 4.83\n")
    text = TRIANGLE.replace("2 0 30", "2 1 1").replace("3 40 30", "3 2 0")
    plan = plan_deliveries(None, read_vrplib(write(tmp_path, "real.vrp", text)))
    assert (plan.cost, plan.gap) == (pytest.approx(2 + 2 * 2**0.5), 0)


SOLOMON = """T1

VEHICLE
NUMBER     CAPACITY
  2         10

CUSTOMER
CUST NO.  XCOORD.   YCOORD.    DEMAND   READY TIME  DUE DATE   SERVICE   TIME

    0       0          0          0          0        500          0
    1       1          1          6         50         60         10
    2       0         30          6          0        400         10
"""


def test_solomons_files_are_read_with_distances_cut_to_tenths(tmp_path):
    plan = plan_deliveries(None, read_vrplib(write(tmp_path, "T1.txt", SOLOMON)))
    assert (plan.cost, len(plan.runs)) == (pytest.approx(62.8), 2)
    with pytest.raises(InputError, match="line 12: this row must hold customer 2"):
        read_vrplib(write(tmp_path, "T1.txt", SOLOMON.replace("400 ", "")))


@pytest.mark.parametrize(
    ("addition", "cause"),
    [
        ("VEHICLES_MAX_RELOADS : 2\n", "VEHICLES_MAX_RELOADS 2 belongs"),
        ("PRIZE_SECTION\n1 0\n", "PRIZE_SECTION belongs"),
        ("VEHICLES_RELOAD_DEPOT_SECTION\n1 2\n", "reload away from its own depot"),
        ("VEHICLES_DEPOT_SECTION\n1 3\n", "starts at node 3, which is not in DEPOT_SECTION"),
        ("VEHICLES : 2\nCAPACITY_SECTION\n1 5\n", "CAPACITY_SECTION has 1 rows, and VEHICLES is 2"),
    ],
)
def test_a_rule_that_is_not_honoured_is_refused_by_name(tmp_path, addition, cause):
    with pytest.raises(InputError, match=cause):
        read_vrplib(write(tmp_path, "bad.vrp", TRIANGLE.replace("NODE_COORD", addition + "NODE_COORD")))


@pytest.mark.filterwarnings("ignore:Columns not used")
def test_the_columns_of_a_working_day_are_read(tmp_path):
    orders = (
        "customer,address,quantity,time,minutes,weight,volume,c"
        "ollect,priority,needs,van,ready,phone,notes,Invoice\n"
    )
    orders += "Café,Bulevardi 3,2,08:00-10:00; 14:00-16:00,7,12.5,0.25,1,2,cold,Blue,7:30,0900 01,Ring,A-17\n"
    times = {"from_s": 8 * 3600, "until_s": 10 * 3600, "more_windows": "14:00-16:00", "ready_s": 27000}
    facts = {"service_min": 7, "weight": 12.5, "volume": 0.25, "collect": 1, "priority": 2, "needs": "cold"}
    words = {"van": "Blue", "phone": "0900 01", "notes": "Ring", "extra": (("Invoice", "A-17"),)}
    assert read_orders(write(tmp_path, "orders.csv", orders)) == (
        Order("Bulevardi 3", 2, "Café", **times, **facts, **words),
    )
    vans = (
        "name,capacity,start,end,shift_start,shift_end,max_hour"
        "s,break_minutes,break_after_hours,weight,volume,has,"
    )
    vans += (
        "reload_minutes,fixed_cost,cost_per_km,cost_per_hour\nBlue,9,1"
        "2,anywhere,8:00,16:00,7.5,30,4.5,800,3.5,cold,15,20,0.3,25\n"
    )
    expected = Van(
        9, 0, "Blue", "12", "anywhere", 8 * 3600, 16 * 3600, 7.5, 30, 4.5, 800, 3.5, "cold", 15, 20, 0.3, 25
    )
    assert read_vans(write(tmp_path, "vans.csv", vans)) == (expected,)
    with pytest.raises(InputError, match="line 2.*'shift start'"):
        read_vans(write(tmp_path, "vans.csv", "capacity,start\n9,08:00\n"))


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
