import pytest

import routescope
from routescope import InputError, Monitor, Network, load_map
from routescope.core.sketches.gallery import GALLERY
from routescope.core.sketches.sketch import sketch_map
from routescope.core.steps.own import checking
from routescope.core.steps.own.scripts import load_algorithms
from routescope.steps import check_algorithm, explain
from support import own_searches
from support.own_searches import edit, mend

ENDS = "Arad", "Bucharest"


@pytest.fixture(scope="module")
def romania():
    return Network(sketch_map(GALLERY["romania"].sketch))


def test_an_answer_that_claims_to_be_the_best_is_checked(script, romania):
    load_algorithms(script, Monitor())
    route = romania.route(ENDS, "mine")
    assert route.cost == 450 and "This route costs 450, but the best costs 418." in route.notes[0]
    mend(script)
    load_algorithms(script, Monitor())
    route = romania.route(ENDS, "mine")
    assert (route.cost, route.notes) == (418, ())


def test_its_steps_stand_on_its_own_lines_and_name_where_it_strays(script, romania):
    load_algorithms(script, Monitor())
    told = explain(romania, "mine", *ENDS)
    by_text = {step["text"]: told.pseudocode[step["line"]].strip() for step in told.steps}
    assert by_text["Sibiu gets the label 140, by the edge from Arad."] == "search.label(v, dist[v], parent=u)"
    assert by_text["Arad has a label."].startswith("search.say(")
    assert by_text[told.steps[-1]["text"]] == "return path_to(u, parent)"
    (stray,) = [text for text in by_text if "Dijkstra" in text]
    assert "given Bucharest the label 418, by the edge from Pitesti" in stray


def test_the_steps_up_to_an_exception_are_kept(script, romania):
    edit(script, "return path_to(u, parent)", "return path_to(u, {})")
    load_algorithms(script, Monitor())
    with pytest.raises(InputError, match=r"mine.py, line 26: .* raised KeyError") as caught:
        romania.route(ENDS, "mine", record=True)
    assert len(caught.value.trace) == 13
    told = explain(romania, "mine", *ENDS)
    last = told.steps[-1]
    assert told.cost is None and "line 14, in my_dijkstra\n  return path_to(u, {})" in last["text"]
    assert told.pseudocode[last["line"]].strip().startswith("return [] if v is None")


def test_none_is_a_fault_only_where_there_is_a_route(add_algorithm, romania):
    add_algorithm("lost", lambda search: None)
    with pytest.raises(InputError, match="returned None, but there is a route, which costs 418"):
        romania.route(ENDS, "lost")
    assert romania.closing("Urziceni").route_or_none(["Arad", "Iasi"], "lost") is None


def test_on_a_textbooks_graph_its_estimate_is_the_books(add_algorithm, romania):
    seen = {}

    def peek(search):
        seen[search.name(search.start)] = search.estimate(search.start)
        return own_searches.astar(search)

    add_algorithm("peek", peek)
    assert romania.route(ENDS, "peek").settled == 6 and seen == {"Arad": 366}


def test_check_finds_the_smallest_graph_and_passes_the_mended_one(script):
    load_algorithms(script, Monitor())
    found = check_algorithm("mine")
    weights = {edge[:2]: edge[2] for edge in found.edges}
    (between,) = {end for edge in weights for end in edge} - {"S", "T"}
    assert len(weights) == 3 and weights["S", between] + weights[between, "T"] < weights["S", "T"]
    assert found.step and "Dijkstra" in found.step_text and not found.passed
    mend(script)
    load_algorithms(script, Monitor())
    assert check_algorithm("mine").passed


def test_check_finds_a_search_that_stops_too_soon_or_never(script, add_algorithm, monkeypatch):
    mend(script)
    edit(
        script,
        "heapq.heappush(queue, (dist[v], v))",
        "heapq.heappush(queue, (dist[v], v))\n                if v == search.goal:\n                  "
        "  return path_to(v, parent)",
    )
    load_algorithms(script, Monitor())
    assert "It has stopped, where Dijkstra goes on" in str(check_algorithm("mine"))
    monkeypatch.setattr(checking, "_MOST_S", 0.1)
    add_algorithm("endless", own_searches.endless)
    assert check_algorithm("endless").is_endless


def test_a_script_is_loaded_again_without_its_window_or_its_main_part(script, romania):
    load_algorithms(script, Monitor())
    mend(script)
    edit(
        script,
        "routescope.add_algorithm(",
        "routescope.show('no such map')\nif __name__ == '__main__':\n    routescope.add_algorithm(",
    )
    assert load_algorithms(script, Monitor()) == ["mine"] and "show" not in vars(routescope)
    assert romania.route(ENDS, "mine").cost == 418 and routescope.ALGORITHMS["mine"].title == "My Dijkstra"


def test_on_streets_it_is_told_from_ends_between_the_vertices(add_algorithm):
    network, ends = Network(load_map("helsinki")), ("60.1668,24.9402", "60.1702,24.9466")
    for function in (own_searches.astar, own_searches.from_the_goal):
        add_algorithm("mine", function)
        assert explain(network, "mine", *ends).cost == pytest.approx(network.route(ends).length_m)
