"""Graphs drawn as textbooks do, grids, and the marks on both."""

from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pytest
from PySide6.QtCore import QPoint

from routescope import show
from routescope.gui import theme
from routescope.gui.canvas.basemaps.cells import cell_colour
from routescope.gui.canvas.drawing import Drawing
from routescope.gui.canvas.marks import EdgeMark, VertexMark
from support.pixels import colour_at, looks_like, pixels_of

EDGES = """from,to,weight
Ash,Birch,0.4
Birch,Ash,7
Birch,Cedar,-0.25
Cedar,Birch,6
Ash,Cedar,9
Cedar,Cedar,12
"""
GRID = "type octile\nheight 3\nwidth 6\nmap\n......\n..@...\n......\n"


@pytest.fixture
def teacher(new_user, tmp_path):
    (path := tmp_path / "edges.csv").write_text(EDGES)
    return new_user(path)


def words(user, path):
    return {text.strip() for text in ElementTree.parse(user.export("Picture", path)).getroot().itertext()} - {
        ""
    }


def test_names_and_every_weight_show_and_nothing_of_a_town(teacher, tmp_path):
    shown = {word.replace("−", "-") for word in words(teacher, tmp_path / "graph.svg")}
    assert shown == {"Routescope", "Ash", "Birch", "Cedar", "0.4", "7", "-0.25", "6", "9", "12"}
    assert "Weight 9" in teacher.hover((teacher.at("Ash") + teacher.at("Cedar")) / 2)


def test_it_fills_the_view_also_when_the_drawer_opens(teacher):
    for title in ("", "Components"):
        title and teacher.tab(title)
        view = teacher.canvas.viewport
        pixels = view.pixels(teacher.canvas.basemap.projection, teacher.canvas.basemap.extent)
        assert pixels.min() > 20 and (pixels.max(axis=0) < (view.width - 20, view.height - 20)).all()
        assert (np.ptp(pixels, axis=0) / (view.width, view.height)).max() > 0.55


def test_marks_show_in_the_window_and_in_pictures(teacher, tmp_path):
    map, colours = teacher.window.stage.map, theme.current()
    ash, cedar = map.find_node("Ash"), map.find_node("Cedar")
    link = int(np.flatnonzero((map.links.tails == ash) & (map.links.heads == cedar))[0])
    vertices = [VertexMark(ash, "settled", "0"), VertexMark(cedar, "current", "31", True, old_label="45")]
    teacher.mode.draw(Drawing(vertices=vertices, edges=[EdgeMark(2 * link, "improved")]))
    teacher.settle()
    assert looks_like(colour_at(teacher, "Ash", 11), colours.forward)
    assert looks_like(colour_at(teacher, "Cedar", 11), colours.highlight)
    assert looks_like(colour_at(teacher, teacher.at("Ash") * 0.7 + teacher.at("Cedar") * 0.3), colours.start)
    assert {"0", "31", "45", "Ash", "Cedar"} <= words(teacher, tmp_path / "step.svg")


def test_turning_the_arrows_round_moves_their_heads(teacher):
    def ink_near(one, other):
        step = np.subtract(teacher.at(other).toTuple(), teacher.at(one).toTuple())
        along = step / np.hypot(*step)
        wing = teacher.at(one).toTuple() + 27 * along + 2.6 * along[::-1] * (1, -1)
        return colour_at(teacher, QPoint(*wing.round().astype(int).tolist())).lightness() < 200

    assert (ink_near("Ash", "Cedar"), ink_near("Cedar", "Ash")) == (False, True)
    teacher.mode.draw(Drawing(reversed=True))
    assert (ink_near("Ash", "Cedar"), ink_near("Cedar", "Ash")) == (True, False)


def test_a_control_character_does_not_break_an_svg(qapp, tmp_path):
    show(nx.Graph([("a\x07b", "c")]), paths={"x\x1b": ["c"]}, save=tmp_path / "odd.svg")
    assert "c" in {text.strip() for text in ElementTree.parse(tmp_path / "odd.svg").getroot().itertext()}


def test_a_search_fills_the_cells_of_a_grid(new_user, tmp_path):
    (path := tmp_path / "room.map").write_text(GRID)
    user, colours = new_user(path), theme.current()
    assert looks_like(colour_at(user, (2.3, 1.3)), cell_colour("@", colours))
    user.click((0.2, 0.8))
    user.click((5.3, 1.2))
    assert [point.place for point in user.mode.inputs.points] == ["0,1", "5,1"]
    user.player.rewind()
    user.settle()
    assert looks_like(colour_at(user, (1.35, 1.35)), colours.panel)
    user.player.step_forward()
    user.settle()
    assert looks_like(colour_at(user, (1.35, 1.35)), colours.highlight)
    assert colour_at(user, (0.35, 1.35)).red() < 100 < colour_at(user, (0.35, 1.35)).blue()


@pytest.mark.parametrize("name", ["light", "dark"])
def test_a_playing_search_is_the_only_bright_thing(user, name):
    """In lightness alone, which is what every eye sees."""

    def contrasts():
        lightness = pixels_of(user.canvas).reshape(-1, user.canvas.width(), 3)[200:400, 80:700] @ (
            0.21,
            0.72,
            0.07,
        )
        return np.abs(lightness - np.median(lightness))

    user.window.menus.actions[name.capitalize()].trigger()
    user.press("Load example")
    user.player.skip()
    user.settle()
    user.mode.draw(Drawing())
    user.settle()
    plain = contrasts().max()
    user.mode.draw(Drawing(dimmed=True))
    user.settle()
    dimmed = contrasts().max()
    user.player.seek(0.25)
    user.settle()
    assert dimmed < 0.45 * plain and contrasts().max() > 2.5 * dimmed


def test_the_race_frames_the_searches(user):
    user.press("Load example")
    user.tab("Compare")
    user.press(user.mode.comparison.race_button)
    user.window.resize(1100, 700)
    user.settle()
    for result in user.mode.comparison.searches.values():
        assert user.canvas.shows(result.wave.extent())
