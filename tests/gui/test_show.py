import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from xml.etree import ElementTree

import networkx as nx
import pytest
from PIL import Image
from PySide6.QtCore import QEvent, QPoint
from PySide6.QtWidgets import QApplication

import routescope
from routescope.core.formats.maps.graphs.shown_graph import ShownGraph
from routescope.gui import theme
from routescope.gui.application import apply_theme
from routescope.gui.shell.window import Window
from support.window import User

PLACES = {"a": (0, 0), "b": (4, 0), "c": (4, 3), "d": (0, 3)}


def square(kind=nx.Graph):
    return nx.cycle_graph("abcd", kind)


@pytest.fixture
def show(new_user):
    windows = []

    def opened(*graph, **options):
        before = set(QApplication.topLevelWidgets())
        routescope.show(*graph, wait=False, **options)
        (window,) = (
            each for each in set(QApplication.topLevelWidgets()) - before if isinstance(each, Window)
        )
        windows.append(window)
        window.resize(1280, 720)
        user = User(window)
        user.until(lambda: window.mode and window.stage.map)
        user.settle()
        return user

    yield opened
    for window in windows:
        window.close_without_asking()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)


def colour_at(user, place, right=0, down=0):
    user.settle()
    return user.canvas.grab().toImage().pixelColor(user.at(place) + QPoint(right, down)).name()


def words(svg):
    return {text.strip() for text in ElementTree.parse(svg).getroot().itertext()}


def test_colours_labels_and_paths_show_and_are_exported(show, tmp_path):
    user = show(
        square(),
        positions=PLACES,
        vertex_colours={"a": "red", "b": (0, 0, 1.0)},
        edge_colours={("c", "b"): "#00a000"},
        vertex_labels={"a": "<b>Depot", "c": 7},
        edge_labels={("a", "b"): 1 / 3},
        paths={"Way back": ["c", "d", "a"]},
        title="Square",
    )
    assert user.window.windowTitle().startswith("Square")
    assert (colour_at(user, "a", 0, 9), colour_at(user, "b", 0, 9)) == ("#ff0000", "#0000ff")
    assert colour_at(user, (4.0, 1.5)) == "#00a000"
    band = theme.mix(theme.LIGHT.highlight, theme.LIGHT.surface, 0.25)
    assert colour_at(user, (2.0, 3.0), 0, 3) == band != colour_at(user, (2.0, 0.0), 0, 3)
    assert {"<b>Depot", "7", "0.3333", "Way back"} <= words(user.export("Picture", tmp_path / "view.svg"))
    picture = Image.open(user.export("Picture", tmp_path / "view.png")).convert("RGB")
    assert {(255, 0, 0), (0, 160, 0)} <= {colour for _, colour in picture.getcolors(10**6)}


@pytest.mark.parametrize(("name", "colour"), [("dark", "black"), ("light", "white")])
def test_a_colour_like_the_ground_is_kept_and_outlined(show, name, colour):
    user = show(square(), positions=PLACES, vertex_colours={"a": colour}, vertex_labels={})
    apply_theme(name)
    greys = [int(colour_at(user, "a", -step)[1:3], 16) for step in range(20)]
    apply_theme("light")
    assert greys[0] == (0 if name == "dark" else 255)
    assert max(abs(grey - greys[0]) for grey in greys) > 110


def test_a_graph_without_coordinates_can_be_searched_saved_and_come_back_to(show, tmp_path):
    graph = nx.karate_club_graph()
    user = show(graph, vertex_colours="club")

    def legend():
        return {row.entry.title: row.entry.count for row in user.window.stage.panes.legend.rows}

    assert legend() == {"club: Mr. Hi": 17, "club: Officer": 17}
    user.click("16")
    user.click("26")
    assert user.mode.answer.result.route.length_m == nx.shortest_path_length(graph, 16, 26, "weight")
    user.save_and_reopen(tmp_path / "club.routescope")
    assert user.mode.answer.result.route.nodes[0] == "16"
    user.open("helsinki")
    assert "Connected" in legend()
    user.keys("Ctrl+Z")
    assert legend()["club: Officer"] == 17


def test_a_map_keeps_its_looks_under_a_route(show):
    assert "Connected" in [row.entry.title for row in show().window.stage.panes.legend.rows]
    map = routescope.load_map("us-airports")
    route = routescope.Network(map).route(["SEA", "MIA"])
    user = show(map, paths=route, vertex_colours={"DEN": "magenta"})
    assert colour_at(user, "DEN") == "#ff00ff"
    assert colour_at(user, tuple(route.course[len(route.course) // 3, :2])) == theme.LIGHT.highlight


@pytest.mark.parametrize("kind", [nx.MultiDiGraph, nx.MultiGraph])
def test_every_edge_of_a_multigraph_is_its_own(kind):
    graph = kind(nx.gnm_random_graph(12, 30, seed=1, directed=True))
    graph.add_edges_from([*list(graph.edges())[::2], (3, 3), (3, 3)])
    for length, edge in enumerate(graph.edges, 1):
        graph.edges[edge]["length"] = length
    shown = ShownGraph(graph)
    courses = set()
    for *name, length in graph.edges(keys=True, data="length"):
        (edge,) = shown.edges(name)
        assert shown.map.links.length_m[edge >> 1] == length
        pieces = shown.map.pieces
        courses.add(tuple(pieces.ends[pieces.links == edge >> 1].reshape(-1, 2).mean(axis=0).round(6)))
    assert len(courses) == graph.number_of_edges()


def negative():
    return nx.DiGraph([("a", "b", {"weight": -2, "label": "minus", "color": "DARK_GRAY"})])


def cities():
    graph = nx.DiGraph([("Porto", "Madrid"), ("Madrid", "Porto")])
    graph.add_nodes_from([("Porto", {"lat": 41.15, "lon": -8.61}), ("Madrid", {"lat": 40.42, "lon": -3.7})])
    return graph


@pytest.mark.parametrize(
    ("graph", "options", "expected"),
    [
        (cities(), {}, {"Porto", "Madrid", "Land: Natural Earth"}),
        (nx.empty_graph("xyz"), {}, {"x", "y", "z"}),
        (nx.Graph([("x", "x")]), {"paths": ["x"]}, {"x", "Path"}),
        (negative(), {}, {"minus"}),
        (negative(), {"edge_labels": "weight"}, {"-2"}),
        (nx.grid_2d_graph(2, 2), {"paths": [(0, 0), (0, 1)]}, {"Path", "(1, 1)"}),
        (nx.path_graph(4), {"paths": [(0, 1), (2, 3)]}, {"Path 1", "Path 2"}),
        (nx.path_graph(3), {"vertex_colours": {0: 0.5, 1: 2, 2: float("inf")}}, {"Vertices: 0.5 to 2"}),
        (nx.path_graph(30), {"vertex_colours": {n: f"shop {n:02d}" for n in range(30)}}, {"and 21 more"}),
        (nx.Graph([((0, 0), (0, 1)), ("source", (0, 0))]), {}, {"source"}),
        (square(), {"positions": dict.fromkeys("abcd", (1, 1)), "edge_labels": {("a", "b"): 5}}, {"a"}),
    ],
)
def test_odd_graphs_are_drawn(qapp, tmp_path, graph, options, expected):
    routescope.show(graph, save=tmp_path / "graph.svg", **options)
    assert expected <= words(tmp_path / "graph.svg")


@pytest.mark.parametrize(
    ("graph", "options", "message"),
    [
        ([1, 2], {}, "this is a list"),
        (nx.Graph(), {}, "no vertices"),
        (square(), {"vertex_colours": {"z": "red"}}, "In vertex_colours, there is no vertex 'z'"),
        (square(), {"vertex_colours": {"a": "red", "b": "rde"}}, "'rde' is not a colour"),
        (square(), {"vertex_colours": ["red"] * 4}, "a dict or an attribute's name"),
        (square(), {"edge_labels": "weight"}, "no edge has the attribute 'weight'"),
        (square(), {"edge_colours": {"a": "red"}}, "not an edge"),
        (square(), {"paths": ["a", "c"]}, "In paths, no edge leads from 'a' to 'c'"),
        (square(), {"paths": ["z", "a"]}, "'z' is neither a vertex"),
        (square(nx.DiGraph), {"paths": ["b", "a"]}, "no edge leads from 'b' to 'a'"),
        (nx.empty_graph(2), {"paths": [0, 0]}, "no edge leads from 0 to 0"),
        (square(), {"positions": {"a": (0, 0)}}, "nothing for the vertex 'b'"),
        (square(), {"save": "graph.doc"}, "must end in"),
    ],
)
def test_mistakes_are_named(qapp, tmp_path, graph, options, message):
    with pytest.raises(routescope.InputError, match=message):
        routescope.show(graph, **{"save": tmp_path / "graph.png"} | options)


def test_another_thread_is_refused(qapp):
    with ThreadPoolExecutor(1) as pool, pytest.raises(routescope.RoutescopeError, match="main thread"):
        pool.submit(routescope.show, square()).result()


SCRIPT = """
import networkx as nx, routescope
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication, QWidget
from routescope.gui.shell.window import Window

shown = Window.show
def show_and_close(window):
    shown(window)
    window.stage.map_shown.connect(lambda: (print("seen", window.stage.map.name), window.close()))
Window.show = show_and_close

routescope.show(nx.path_graph(3), title="without an application")
(own := QWidget()).show()
routescope.show(nx.path_graph(4), title="beside another window")
print("returned")

def in_the_loop():
    Window.show = shown
    routescope.show(nx.path_graph(5))
    print("did not wait")
    QApplication.exit()
QTimer.singleShot(0, in_the_loop)
QApplication.exec()
"""


def test_a_script_waits_for_each_window_and_ends_well():
    ended = subprocess.run([sys.executable, "-c", SCRIPT], capture_output=True, text=True, timeout=200)
    assert (ended.returncode, "Traceback" in ended.stderr) == (0, False), ended.stderr
    lines = ["seen without an application", "seen beside another window", "returned", "did not wait"]
    assert ended.stdout.splitlines() == lines
