"""Graphs are drawn, edited, saved and searched with the mouse and the keys."""

import math
import re

import networkx as nx
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QDialog, QLabel

import routescope
from routescope.core.sketches.gallery import GALLERY
from routescope.core.sketches.random_graphs import random_graph

SPOTS = dict(
    zip(
        "ABCDEFGHIJ",
        (QPoint(90 + 58 * n, y) for n, y in enumerate((300, 170, 420, 290, 150, 430, 230, 360, 180, 300))),
        strict=True,
    )
)
EDGES = ["AB", "AC", "BD", "CD", "BE", "CF", "DG", "EG", "FH", "DH", "GI", "HJ", "IJ"]
UNITS = re.compile(r"\d (m|km|s|min|h)\b|\b(Car|Bike|Foot|Fastest|Reach)\b|(?i:car park)")


def sketch_of(user):
    return user.window.session.document.map.graph


def spot(user, name):
    return user.at(next(each for each in sketch_of(user).vertices if each.label == name))


def middle(user, tail, head):
    return (spot(user, tail) + spot(user, head)) / 2


def write(user, text):
    """Key by key, to whatever has the focus, and then Enter."""
    user.until(lambda: user.window.isActiveWindow() or user.window.activateWindow())
    for letter in text:
        QTest.keyClick(user.window.focusWidget(), letter)
    user.keys("Return")


def paste(user, text):
    QGuiApplication.clipboard().setText(text)
    user.canvas.setFocus()
    user.keys("Ctrl+V")


def edges_of(user):
    names = {each.id: each.label for each in sketch_of(user).vertices}
    return [(names[edge.tail], names[edge.head], edge.weight) for edge in sketch_of(user).edges]


def route_of(user):
    return user.mode.answer.result.route


def check_route(user, start, goal):
    twin = nx.DiGraph() if sketch_of(user).directed else nx.Graph()
    twin.add_weighted_edges_from(edges_of(user))
    assert route_of(user).cost == pytest.approx(least := nx.shortest_path_length(twin, start, goal, "weight"))
    assert user.mode.card.figures.headline == f"Cost {least:g}"


def shown_words(user):
    widgets = [*user.window.findChildren(QLabel), *user.window.findChildren(QAbstractButton)]
    cells = [getattr(cell, "text", cell) for row in user.mode.directions.rows for cell in row]
    return "\n".join([*(each.text() for each in widgets if each.isVisible()), *map(str, cells)])


@pytest.fixture
def triangle(user):
    user.menu("Map", "New graph")
    for name in "ABC":
        user.click(SPOTS[name])
    for tail, head in ("AB", "BC", "AC"):
        user.drag(SPOTS[tail], SPOTS[head])
    return user


def test_a_graph_is_drawn_edited_saved_reopened_and_searched(user, tmp_path):
    user.menu("Map", "New graph")
    for name, at in SPOTS.items():
        user.click(at)
        assert (spot(user, name) - SPOTS[name]).manhattanLength() <= 2
    for tail, head in EDGES:
        user.drag(SPOTS[tail], SPOTS[head])
    assert [tail + head for tail, head, _ in edges_of(user)] == EDGES
    assert all(
        (spot(user, name) - at).manhattanLength() <= 2 for name, at in SPOTS.items()
    )  # the view stayed
    check_route(user, "A", "J")

    write(user, "0.25")  # the edge just drawn
    assert edges_of(user)[-1] == ("I", "J", 0.25)
    goal = user.mode.inputs.points[-1]
    user.click(SPOTS["J"])
    write(user, "Far end")
    user.click(SPOTS["D"])
    user.keys("Del")
    assert len(sketch_of(user).vertices) == 9 and len(edges_of(user)) == 9
    assert user.mode.inputs.points[-1] == goal
    check_route(user, "A", "Far end")

    drawn = sketch_of(user)
    user.save_and_reopen(tmp_path / "class.routescope")
    assert sketch_of(user) == drawn
    user.press("A*")
    assert route_of(user).algorithm == "astar" and user.player.animation
    check_route(user, "A", "Far end")
    user.player.skip()
    user.tab("Directions")
    assert not UNITS.search(shown_words(user))


def test_every_edit_is_one_step_to_undo(triangle):
    user, history = triangle, [sketch_of(triangle)]
    bar = user.window.editor.bar.graph
    edits = (
        lambda: write(user, "-3"),
        lambda: user.press("Directed"),
        lambda: user.right_click(middle(user, "A", "B"), "Reverse this edge"),
        lambda: user.drag(SPOTS["B"], SPOTS["G"]),
        lambda: write(user, "h=4"),
        lambda: user.drag(SPOTS["C"], SPOTS["F"], SPOTS["C"]),
        lambda: user.choose(bar.menus["Weights"], "None"),
        lambda: user.choose(bar.menus["Layout"], "Circle"),
        lambda: (user.keys("Ctrl+A"), user.keys("Del")),
    )
    for edit in edits:
        edit()
        assert sketch_of(user) != history[-1]
        history.append(sketch_of(user))
    assert history[1].edges[-1].weight == -3 and history[5].vertices[1].h == 4
    assert history[6].edges[-1].tail == history[6].edges[-1].head and not history[-1].vertices
    for earlier in history[-2::-1]:
        user.keys("Ctrl+Z")
        assert sketch_of(user) == earlier and len(user.window.stage.map.links) == len(earlier.edges)
    check_route(user, "A", "C")


def test_several_vertices_are_selected_and_moved(triangle):
    user, shift = triangle, QPoint(200, -30)
    user.drag(SPOTS["B"] + QPoint(70, -70), QPoint(70, 350))
    user.click(SPOTS["C"], Qt.KeyboardModifier.ShiftModifier)
    user.click(SPOTS["A"], Qt.KeyboardModifier.ShiftModifier)
    user.drag(SPOTS["B"], SPOTS["B"] + shift)
    for name, expected in (("A", SPOTS["A"]), ("B", SPOTS["B"] + shift), ("C", SPOTS["C"] + shift)):
        assert (spot(user, name) - expected).manhattanLength() <= 2


def test_the_components_follow_the_edits(triangle):
    user = triangle
    page = user.tab("Components")
    user.press("Directed")
    assert len(page.components.rows) == 3
    user.right_click(middle(user, "A", "C"), "Reverse this edge")
    assert len(page.components.rows) == 1


def test_bad_text_is_refused_and_nothing_is_lost(triangle):
    user, before = triangle, sketch_of(triangle)
    for at, text, cause in ((middle(user, "A", "B"), "4x", "not a number"), (SPOTS["A"], "B", "already")):
        user.click(at)
        write(user, text)
        assert cause in user.window.editor.bar.words.text()
        user.keys("Esc")
        assert sketch_of(user) == before and user.canvas.hasFocus()


def test_a_list_or_a_matrix_is_pasted(user):
    paste(user, ",Alder,Birch,Cedar\nAlder,0,4,9\nBirch,4,0,2\nCedar,9,2,0\n")
    assert route_of(user).cost == 6
    paste(user, "Cedar Dogwood 1.5\n")
    assert len(sketch_of(user).vertices) == 4 and ("Cedar", "Dogwood", 1.5) in edges_of(user)
    assert all(user.canvas.rect().contains(user.at(each)) for each in sketch_of(user).vertices)
    before = sketch_of(user)
    paste(user, "a b 1\nb c 2\nc d heavy\n")
    assert "line 3" in user.window.stage.notice.text and sketch_of(user) == before


def test_an_opened_graph_is_edited_and_exported(new_user, tmp_path):
    (source := tmp_path / "fractions.csv").write_text(text := "from,to,weight\np,q,0.4\nq,r,0.6\np,r,1.5\n")
    user = new_user(source)
    user.click("p")
    user.click("r")
    assert user.mode.card.figures.headline == "Cost 1"
    user.press("Edit")
    user.click(middle(user, "p", "r"))
    write(user, "0.7")
    assert route_of(user).nodes == ["p", "r"] and source.read_text() == text
    exported = routescope.load_map(user.export("Graph…", tmp_path / "edited.dot"))
    assert routescope.Network(exported).route(["p", "r"]).cost == 0.7
    assert "tikzpicture" in user.export("TikZ", tmp_path / "edited.tex").read_text()


def open_example(user, name):
    user.menu("Map", "Example graphs")
    user.press(GALLERY[name].sketch.name)


def test_dijkstra_fails_on_a_negative_edge_and_offers_bellman_ford(user):
    open_example(user, "negative-edge")
    assert user.window.editor.bar.words.text() == GALLERY["negative-edge"].lesson
    assert route_of(user).cost == 4 and "The best route costs 3" in user.mode.card.figures.note
    user.press("Use Bellman–Ford")
    assert route_of(user).cost == 3 and not user.mode.notice.text
    open_example(user, "negative-cycle")
    user.player.skip()
    assert "U → V → W → U" in user.mode.notice.text
    assert "Negative cycle, of weight -1" in [each.title for each in user.mode.drawings[0].legend]


def test_an_estimate_that_is_too_high_is_flagged_at_its_vertex(user):
    open_example(user, "romania")
    assert (route_of(user).cost, route_of(user).settled) == (418, 6)
    user.type(user.mode.inputs_panel.steering.fields["factor"], "2")
    (doubt,) = user.mode.answer.doubts
    vertex = sketch_of(user).vertex(doubt.parameters["vertex"])
    assert f"overestimates at {vertex.label}" in user.mode.notice.text
    assert any(math.dist((each.x, each.y), (vertex.x, vertex.y)) == 0 for each in user.canvas.drawing.markers)
    user.press("Set the factor to 1")
    user.press("Landmarks (ALT)")
    landmarks = [each for each in user.canvas.drawing.markers if each.text == "L" or each.ring]
    assert route_of(user).cost == 418 and len(landmarks) == len(user.mode.answer.landmarks) >= 2


def test_a_random_graph_comes_from_its_seed(user):
    user.menu("Map", "Example graphs")
    dialog = user.window.findChild(QDialog)
    user.press("Acyclic")
    dialog.seed.setValue(7)
    user.press("Generate")
    assert sketch_of(user).edges == random_graph("acyclic", 12, 7).edges and route_of(user).cost > 0
