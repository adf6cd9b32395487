import random
import threading

import networkx as nx
import pytest

from routescope import ALGORITHMS, InputError, Network, NoAnswerError, load_map
from routescope.core.errors import CancelledError
from routescope.core.monitor import Monitor
from support import grid_map, own_searches, random_graph

SEARCHES = [own_searches.astar, own_searches.from_the_goal]


@pytest.mark.parametrize("function", SEARCHES)
def test_a_users_search_agrees_with_networkx(add_algorithm, function):
    add_algorithm("mine", function, optimal=True)
    for seed in range(12):
        map, twin = random_graph(seed)
        network, chance = Network(map), random.Random(seed)
        for by in ("length", "time") * 3:
            ends = chance.choices(list(twin), k=2)
            if not nx.has_path(twin, *ends):
                with pytest.raises(NoAnswerError):
                    network.route(ends, "mine", by)
                continue
            route = network.route(ends, "mine", by)
            cost = route.length_m if by == "length" else route.duration_s
            assert cost == pytest.approx(nx.shortest_path_length(twin, *ends, by), rel=1e-6)
            assert nx.is_path(twin, route.nodes)


@pytest.mark.parametrize("function", SEARCHES)
def test_it_obeys_turn_rules_and_starts_in_the_middle_of_a_street(add_algorithm, function):
    add_algorithm("mine", function)
    network, chance = Network(load_map("helsinki")), random.Random(1)
    assert network.map.restrictions
    links = network.conditions.main_links.nonzero()[0].tolist()

    def along(link, share):
        x1, y1, x2, y2 = network.map.pieces.ends[network.map.pieces.starts[link]]
        return f"{y1 + share * (y2 - y1)},{x1 + share * (x2 - x1)}"

    for turn in range(20):
        one, other = chance.sample(links, 2)
        ends = [along(one, 0.3), along(one if turn < 6 else other, 0.7)]
        assert network.route(ends, "mine").length_m == pytest.approx(network.route(ends).length_m)


def test_its_steps_are_counted_and_its_docstring_explains_it(add_algorithm):
    add_algorithm("mine", own_searches.astar)
    assert Network(grid_map(5)).route(["0", "4"], "mine").settled == 5
    assert (ALGORITHMS["mine"].title, ALGORITHMS["mine"].explanation) == ("mine", "A* in plain Python.")


def unsettled(search):
    search.settle = lambda *_: None
    return own_searches.astar(search)


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda search: [search.start, search.goal], "no open edge leads"),
        (lambda search: list(own_searches.astar(search))[::-1], "so reverse it"),
        (lambda search: [search.start], "and not from"),
        (lambda search: [], "it is empty"),
        (lambda search: 7, "returned 7, and not a list"),
        (lambda search: [search.start, "x", search.goal], "'x' is not a vertex"),
        (lambda search: search.neighbours(-1), "-1 is not a vertex"),
        (lambda search: {}[3], r"test_custom.py, line \d+: the algorithm 'mine' raised KeyError: 3"),
        (unsettled, "never called settle"),
    ],
)
def test_a_wrong_search_is_told_its_fault(add_algorithm, function, message):
    add_algorithm("mine", function)
    with pytest.raises(InputError, match=message):
        Network(grid_map(4)).route(["0", "15"], "mine")


@pytest.mark.parametrize(("name", "function"), [("astar", len), ("two words", len), ("", len), ("mine", 3)])
def test_bad_names_and_functions_are_refused(add_algorithm, name, function):
    with pytest.raises(InputError):
        add_algorithm(name, function)


def test_an_endless_search_can_be_cancelled(add_algorithm):
    monitor = Monitor()

    def cancelled_soon(search):
        threading.Timer(0.02, monitor.cancel).start()
        own_searches.endless(search)

    add_algorithm("mine", cancelled_soon)
    with pytest.raises(CancelledError):
        Network(grid_map(3)).route(["0", "8"], "mine", monitor=monitor)
