import random
from dataclasses import replace
from itertools import groupby

import networkx as nx
import numpy as np
import pytest

from routescope import InputError, Network, load_map
from routescope.core.graph.components import kosaraju, tarjan
from routescope.core.graph.grid import Grid
from routescope.core.graph.map import grid_map
from routescope.core.monitor import Monitor
from routescope.core.sketches.gallery import GALLERY
from routescope.core.sketches.sketch import sketch_map
from routescope.core.steps.asking import judge, next_question, why_label
from routescope.core.steps.catalogue import lessons_of
from routescope.core.steps.replay import RULES, Replay
from routescope.core.steps.step import Unit
from routescope.core.steps.telling import tell_on_map
from routescope.steps import explain
from support import plane_map, random_graph

EXACT = [name for name in lessons_of("Searches") if name not in ("bfs", "dfs", "best-first")]


def example(key):
    return Network(sketch_map(GALLERY[key].sketch))


def told(network, name, start=None, goal=None, by="length"):
    return tell_on_map(network, name, start, goal, by, Monitor())


def turns(timeline):
    graph = timeline.subject
    return [graph.node(step.vertex) for step, _ in timeline.entries if step.turn and graph.id(step.vertex)]


@pytest.mark.parametrize("name", EXACT)
def test_the_last_state_is_networkxs(name):
    for seed in range(6 if name == "floyd-warshall" else 25):
        map, twin = random_graph(seed)
        network, chance = Network(map), random.Random(seed)
        for _ in range(1 if name == "floyd-warshall" else 3):
            ends = chance.choices(list(twin), k=2)
            best = nx.shortest_path_length(twin, *ends, "length") if nx.has_path(twin, *ends) else None
            assert explain(network, name, *ends).cost == pytest.approx(best)


@pytest.mark.parametrize("name", ["dijkstra", "bellman-ford", "floyd-warshall", "bfs"])
def test_without_a_goal_the_labels_are_networkxs(name):
    for seed in range(6):
        map, twin = random_graph(seed)
        labels = {}
        for step in explain(Network(map), name, "0").steps:
            labels |= step["labels"]
        assert labels == pytest.approx(
            nx.shortest_path_length(twin, "0", weight=None if name == "bfs" else "length")
        )


@pytest.mark.parametrize("name", RULES)
def test_the_order_and_the_path_are_the_kernels(name):
    for seed in range(25):
        map, twin = random_graph(seed)
        network, ends = Network(map), random.Random(seed).choices(list(twin), k=2)
        if nx.has_path(twin, *ends):
            route, timeline = network.route(ends, name, record=True), told(network, name, *ends)
            timeline.seek_share(1)
            assert turns(timeline) == route.trace.nodes.tolist()
            assert list(map_ids(timeline, timeline.board.facts["path"])) == route.nodes


def test_bellman_ford_improves_in_the_kernels_order():
    """The kernel passes over a vertex that has not changed, where the steps tell its edges again."""
    for seed in range(25):
        map, twin = random_graph(seed)
        network, ends = Network(map), random.Random(seed).choices(list(twin), k=2)
        if nx.has_path(twin, *ends):
            route, told = (
                network.route(ends, "bellman-ford", record=True),
                explain(network, "bellman-ford", *ends),
            )
            improving = [step["vertex"] for step in told.steps[1:] if step["labels"]]
            visits = iter(map.node_ids(route.trace.nodes))
            assert all(vertex in visits for vertex, _ in groupby(improving))
            assert told.cost == pytest.approx(route.length_m)


@pytest.mark.parametrize("kernel", [tarjan, kosaraju])
def test_the_components_are_completed_in_the_kernels_order(kernel):
    for seed in range(25):
        network = Network(replace(random_graph(seed)[0], street_names=("No ties by name",)))
        timeline, arcs = told(network, kernel.__name__), network.conditions.graph.plain
        timeline.seek_share(1)
        labels = kernel(arcs, np.ones(len(arcs.heads), bool))
        assert [timeline.board.groups[v] for v in range(len(labels))] == labels.tolist()


def map_ids(timeline, vertices):
    return map(timeline.subject.id, vertices)


def test_the_hierarchy_climbs_in_the_kernels_order():
    for seed in range(10):
        chance = random.Random(seed)
        edges = list({(chance.randrange(14), chance.randrange(14)) for _ in range(50)})
        network = Network(
            plane_map([(n, n * n % 7) for n in range(14)], edges, [chance.uniform(1, 9) for _ in edges])
        )
        if network.route_or_none(["0", "13"]):
            timeline, route = told(network, "ch", "0", "13"), network.route(["0", "13"], "ch", record=True)
            # Both ends are 0, and either may go first.
            assert turns(timeline)[14 + 2 :] == route.trace.nodes.tolist()[2:]


@pytest.mark.parametrize("name", ["bellman-ford", "floyd-warshall"])
def test_negative_weights_and_cycles_agree_with_networkx(name):
    cycles = 0
    for seed in range(40):
        chance = random.Random(seed)
        edges = {(chance.randrange(6), chance.randrange(6)): chance.randint(-3, 9) for _ in range(11)}
        twin = nx.DiGraph([(str(a), str(b), {"weight": w}) for (a, b), w in edges.items()])
        twin.add_nodes_from("05")
        map = plane_map(
            [(n, n * n) for n in range(6)], list(edges), list(edges.values()), has_plain_weights=True
        )
        found = explain(Network(map), name, "0", "5")
        reached = (
            twin if name == "floyd-warshall" else twin.subgraph({"0", *nx.descendants(twin, "0")}).copy()
        )
        if nx.negative_edge_cycle(reached):
            cycles += 1
            assert found.cost is None and "is a negative cycle, of weight −" in found.steps[-1]["text"]
        else:
            assert found.cost == (
                nx.bellman_ford_path_length(twin, "0", "5") if nx.has_path(twin, "0", "5") else None
            )
    assert 3 < cycles < 37


@pytest.mark.parametrize("name", ["tarjan", "kosaraju"])
def test_the_components_and_their_graph_are_networkxs(name):
    for seed in range(25):
        map, twin = random_graph(seed)
        timeline = told(Network(map), name)
        timeline.seek_share(1)
        members = [
            frozenset(map_ids(timeline, each)) for each in timeline.board.record("components").listed()
        ]
        leads = {
            (members[a], members[b])
            for a, others in timeline.board.record("leads to").items()
            for b in others
        }
        graph = nx.condensation(twin)
        own = {node: frozenset(each) for node, each in graph.nodes(data="members")}
        assert (set(members), leads) == (set(own.values()), {(own[a], own[b]) for a, b in graph.edges})


@pytest.mark.parametrize("name", ["prim", "kruskal"])
def test_the_tree_weighs_what_networkxs_does(name):
    for seed in range(25):
        map, twin = random_graph(seed)
        both = nx.MultiGraph([(a, b, {"length": length}) for a, b, length in twin.edges(data="length")])
        assert explain(Network(map), name).cost == pytest.approx(
            nx.minimum_spanning_tree(both, "length").size("length")
        )


@pytest.mark.parametrize("name", lessons_of("Searches", "Components", "Trees"))
def test_every_step_can_be_shown_and_taken_back(name):
    timeline = told(example("nested-components"), name, "P", "W")
    forward = [timeline.moment()]
    while timeline.move(1):
        forward.append(timeline.moment())
        assert forward[-1].text.endswith((".", "?")) and why_label(timeline, timeline.step.vertex or 0)
    for moment in reversed(forward[:-1]):
        assert timeline.move(-1) and timeline.moment() == moment


def test_romania_reads_as_a_textbook_tells_it():
    steps = explain(example("romania"), "astar", "Arad", "Bucharest").steps
    texts = [step["text"] for step in steps]
    assert (
        "Sibiu is 140 and the edge is 80. 220 is the first way found to Rimnicu Vilcea. "
        "Its f is 220 + 193 = 413." in texts
    )
    assert any("418 is less than the 450 that Bucharest had" in text for text in texts)
    assert any("280 is no better than the 0 that Arad has" in text for text in texts)
    taken = [step["vertex"] for step in steps if step["line"] == 2]
    assert taken == ["Arad", "Sibiu", "Rimnicu Vilcea", "Fagaras", "Pitesti", "Bucharest"]


def test_the_classic_mistakes_are_named():
    texts = [
        step["text"] for step in explain(example("first-meeting"), "bidirectional-dijkstra", "S", "T").steps
    ]
    assert any("only a candidate" in text for text in texts) and any(
        "may not stop yet" in text for text in texts
    )
    assert texts[-1].endswith("costs 9.")
    wrong = explain(example("negative-edge"), "dijkstra", "S", "T")
    assert wrong.cost == 4 and "may hide a cheaper way" in wrong.steps[-1]["text"]
    wrong = explain(example("negative-edge"), "dijkstra", "S")
    assert any("how a negative edge misleads" in step["text"] for step in wrong.steps)
    failed = explain(example("nested-components"), "dijkstra", "W", "P")
    assert failed.cost is None and "leads to only 2 vertices" in failed.steps[-1]["text"]


def test_a_label_and_an_answer_are_given_their_reasons():
    timeline = told(example("romania"), "astar", "Arad", "Bucharest")
    vertex = timeline.subject.map.find_node
    question = next_question(timeline)
    assert judge(timeline, question, [vertex("Sibiu")]).is_right
    assert judge(timeline, question, [vertex("Timisoara")]) == (
        False,
        "Not Timisoara",
        "Its f is 447, and another in the queue has a smaller f.",
    )
    assert "not in the queue" in judge(timeline, question, [vertex("Pitesti")]).reason
    assert timeline.run_to(vertex("Bucharest")) and not timeline.run_to(vertex("Iasi"))
    why = why_label(timeline, vertex("Bucharest"))
    assert "140 + 80 + 97 + 101" in why and "Before that it was 450" in why


@pytest.fixture(scope="module")
def helsinki():
    return Network(load_map("helsinki"))


def on_a_street(network, link):
    x1, y1, x2, y2 = network.map.pieces.ends[network.map.pieces.starts[link]]
    return f"{(y1 + y2) / 2},{(x1 + x2) / 2}"


@pytest.mark.parametrize("name", RULES)
def test_any_moment_on_a_city_is_the_one_that_the_generator_comes_to(helsinki, name):
    chance = random.Random(name)
    links = np.flatnonzero(helsinki.conditions.main_links).tolist()
    rows = ("." * 24,) * 2 + tuple("".join(chance.choices("....3", k=24)) for _ in range(20))
    grid = Network(grid_map(Grid(rows)))
    for network, ends, by in (
        (helsinki, [on_a_street(helsinki, link) for link in chance.sample(links, 2)], "length"),
        (
            helsinki,
            [helsinki.map.node_id(helsinki.map.links.tails[link]) for link in chance.sample(links, 2)],
            "time",
        ),
        (grid, ["1,1", "22,20"], "length"),
    ):
        replay = told(network, name, *ends, by)
        whole = replay.whole(Monitor())
        assert isinstance(replay, Replay)
        assert turns(whole) == replay.trace.nodes.tolist()
        for turn in (0, *chance.choices(range(replay.length), k=4), replay.length - 2):
            replay.seek_turn(turn)
            whole.seek_turn(turn)
            for direction in [1] * 7 + [-1] * 9:
                assert replay.move(direction) == whole.move(direction)
                assert (replay.step.text, replay.moment().tables) == (whole.step.text, whole.moment().tables)
        assert replay.move(1, Unit.PHASE) and replay.is_at_end
        if name in EXACT:
            route = network.route(ends, by=by)
            assert replay.board.facts["cost"] == pytest.approx(
                route.length_m if by == "length" else route.duration_s
            )


def test_too_many_steps_are_refused_at_once(helsinki):
    with pytest.raises(InputError, match="Floyd–Warshall takes .* steps on these [\\d,]+ vertices"):
        explain(helsinki, "floyd-warshall")


def test_a_goal_on_the_starts_own_edge_needs_no_search(helsinki):
    link = next(
        n for n in np.flatnonzero(helsinki.conditions.main_links) if helsinki.conditions.open_edges[2 * n]
    )
    x1, y1, x2, y2 = helsinki.map.pieces.ends[helsinki.map.pieces.starts[link]]
    ends = [f"{y1 + share * (y2 - y1)},{x1 + share * (x2 - x1)}" for share in (0.3, 0.7)]
    assert explain(helsinki, "astar", *ends).cost == pytest.approx(helsinki.route(ends).length_m)
