import sys
import time

import networkx as nx
import pytest

from routescope import ALGORITHMS, InputError, Network, load_map, run_lab, to_networkx
from routescope.core.lab import route_experiment
from routescope.core.lab.jobs import JOBS, find_experiment
from routescope.core.lab.report import growth_text, lab_report
from routescope.core.lab.results import Results, Trial
from routescope.core.lab.running import conduct
from routescope.core.lab.setup import Setup, parse_sizes
from routescope.core.monitor import Monitor
from support import grid_map, own_searches


@pytest.fixture(scope="module")
def grid():
    return Network(grid_map(12))


@pytest.mark.parametrize(
    ("text", "sizes"),
    [
        ("4, 6;8", (4, 6, 8)),
        ("4..7", (4, 5, 6, 7)),
        ("10 - 35 + 10", (10, 20, 30)),
        ("5, 10-80×2", (5, 10, 20, 40, 80)),
    ],
)
def test_sizes_are_numbers_and_ranges(text, sizes):
    assert parse_sizes(text) == sizes


@pytest.mark.parametrize("text", ["", "0", "1,000", "2.5", "9-3", "2-8x1", "1-999999", "6000000", "many"])
def test_other_sizes_are_refused(text):
    with pytest.raises(InputError):
        parse_sizes(text)


@pytest.mark.parametrize(
    "wrong",
    [
        {"job": "ships"},
        {"methods": ["magic"]},
        {"seeds": 0},
        {"sizes": [2.5]},
        {"sizes": ["many"]},
        {"time_limit_s": -1},
        {"give_up_s": 0},
        {"network": "helsinki"},
    ],
)
def test_bad_arguments_are_refused(wrong):
    with pytest.raises(InputError):
        run_lab(**wrong)


@pytest.mark.parametrize("job", list(JOBS))
def test_every_job_gives_the_same_answers_again(job):
    own = find_experiment(job)
    method, size = next(iter(own.methods)), own.sizes[0]
    first, again = (run_lab(job, methods=method, sizes=[size], seeds=1, give_up_s=100)[0] for _ in "ab")
    assert (first.outcome, first.method, first.size) == ("solved", method, size)
    assert first.time_s > 0
    assert first.quality == pytest.approx(again.quality) and first.quality > 0


def test_a_routes_quality_is_the_mean_that_networkx_finds():
    network = Network(load_map("helsinki"))
    questions = route_experiment.ROUTES.generate(network, 150, 0, Monitor())
    map, twin = questions.conditions.map, to_networkx(questions.conditions.map)
    assert len(twin) == 150
    ends = [[map.node_id(end.states[0]) for end in (each.start, each.goal)] for each in questions.queries]
    mean = sum(nx.shortest_path_length(twin, *pair, "length") for pair in ends) / len(ends)
    runs = {run.method: run for run in run_lab("route", network, sizes=[150], seeds=1, give_up_s=100)}
    for name, algorithm in ALGORITHMS.items():
        assert runs[name].quality == pytest.approx(mean) or not algorithm.optimal
    assert runs["dfs"].quality > mean
    assert runs["astar"].steps < runs["dijkstra"].steps


def test_an_endless_method_is_stopped_and_spared_the_larger_sizes(add_algorithm, grid):
    add_algorithm("endless", own_searches.endless)
    add_algorithm("broken", lambda search: 1 / 0)
    add_algorithm("lost", lambda search: None)
    runs = run_lab(
        "route", grid, methods=["endless", "broken", "lost"], sizes=[9, 20, 500], seeds=1, give_up_s=0.5
    )
    assert [run.outcome for run in runs] == [
        *("out of time", "failed", "failed"),
        *("skipped", "failed", "failed"),
        *["skipped"] * 3,
    ]
    assert "ZeroDivisionError" in runs[1].reason
    assert "returned None, but there is a route" in runs[2].reason
    assert "from 2 to 144 vertices" in runs[-1].reason


def test_what_happens_only_once_is_not_timed(add_algorithm, grid, monkeypatch):
    def slow_at_first(search):
        if "heavy" not in sys.modules:
            monkeypatch.setitem(sys.modules, "heavy", sys)
            offsets.append(1000.0)
        return own_searches.astar(search)

    offsets, clock = [], time.perf_counter
    monkeypatch.setattr(time, "perf_counter", lambda: clock() + sum(offsets))
    add_algorithm("mine", slow_at_first)
    (run,) = run_lab("route", grid, methods="mine", sizes=[9], seeds=1, give_up_s=5000)
    assert offsets and run.time_s < 1000


def test_cancelling_keeps_the_runs_that_were_made(add_algorithm, grid):
    monitor = Monitor()
    add_algorithm("stopper", lambda search: monitor.cancel())
    results = conduct(Setup(methods=("dijkstra", "stopper"), sizes=(9, 20), give_up_s=100), grid, monitor)
    assert [run.method for run in results.runs] == ["dijkstra"]
    assert not results.is_complete


def test_a_map_of_the_wrong_kind_is_not_used_in_silence(grid):
    with pytest.raises(InputError, match="has no airports"):
        run_lab("trips", grid)
    results = conduct(Setup("trips", ("auto",), (2,), 1, give_up_s=100), grid, Monitor())
    assert "has no airports, so the bundled map" in results.note


def test_the_summary_has_medians_gaps_and_the_exponent():
    sizes = (10, 20, 40, 80)
    runs = [
        Trial(method, size, seed, "solved", noise * size**power * 1e-6, quality * (seed + 1), size)
        for size in sizes
        for seed, noise in enumerate((1, 50, 0.5))
        for method, power, quality in (("dijkstra", 3, 100), ("bfs", 1, 125))
    ]
    results = Results(Setup("route", ("dijkstra", "bfs"), sizes), "Made up", tuple(runs))
    summary, each_run, growth = lab_report(results).sheets
    assert summary.rows[1] == ["Breadth-first", 10, 1e-5, 250, 25, 10, 5e-6, 5e-4, 3, ""]
    assert len(each_run.rows) == 24
    assert growth.rows == [["Dijkstra", 3, "n^3.0", "n^1.0", ""], ["Breadth-first", 1, "n^1.0", "n^1.0", ""]]


@pytest.mark.parametrize(
    ("sizes", "law", "doubt"),
    [
        ((100, 200, 400, 800, 1600), lambda n: 1000 + n, "Fixed costs"),
        ((100, 110, 120), lambda n: n, "too close"),
        ((100, 200, 400), {100: 1, 200: 4, 400: 4.5}.get, "no straight line"),
        ((100, 800), lambda n: n, "Fewer than 3"),
    ],
)
def test_no_exponent_is_given_where_the_runs_do_not_carry_one(sizes, law, doubt):
    runs = tuple(Trial("bfs", size, 0, "solved", law(size), 1.0, size / 2) for size in sizes)
    results = Results(Setup("route", ("bfs",), sizes, 1), "Made up", runs)
    assert results.growth("bfs") is None and doubt in results.doubt("bfs")


def test_the_steps_in_generated_towns_grow_as_theory_says():
    results = conduct(
        Setup("route", ("dijkstra", "bfs"), (500, 1000, 2000), 1, give_up_s=100), None, Monitor()
    )
    assert "generated town" in results.problems
    assert [results.growth(each, "steps") for each in ("dijkstra", "bfs")] == pytest.approx([1, 1], abs=0.1)


@pytest.mark.parametrize(("law", "text"), [(lambda n: 2.0**n, "2.0^n"), (lambda n: n**6.0, "n^6.0")])
def test_an_exponential_is_told_from_a_steep_power(law, text):
    sizes = (8, 12, 16, 20)
    runs = tuple(Trial("dfs", size, 0, "solved", law(size), 1.0) for size in sizes)
    assert growth_text(Results(Setup("route", ("dfs",), sizes, 1), "Made up", runs), "dfs") == text


def test_no_growth_is_fitted_to_runs_that_use_up_their_time():
    results = conduct(Setup("delivery", ("gvns", "savings"), (6, 8, 10), 1, 0.2), None, Monitor())
    assert {point.remark for point in results.points_of("gvns")} == {"It used all of its time limit."}
    assert results.growth("gvns") is None and "Fewer than 3" in results.doubt("gvns")
    assert "Fewer than 3" not in results.doubt("savings")
