from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image, ImageColor

from routescope.cli.main import run
from routescope.gui import theme
from support import write_square

pytestmark = pytest.mark.usefixtures("qapp")


def pixels_of(path, colour):
    with Image.open(path) as picture:
        return int((np.asarray(picture.convert("RGB")) == ImageColor.getrgb(colour)).all(axis=2).sum())


def test_a_route_is_drawn_in_the_chosen_size(tmp_path):
    town, out = str(write_square(tmp_path / "town")), tmp_path / "view.png"
    assert run(["render", town, "--out", str(out), "--size", "600x400"]) == 0
    assert pixels_of(out, theme.LIGHT.route) == 0
    assert run(["render", town, "--out", str(out), "--size", "600x400", "--from", "1", "--to", "5"]) == 0
    assert pixels_of(out, theme.LIGHT.route) > 2000
    with Image.open(out) as picture:
        assert picture.size == (1200, 800)


def test_a_project_is_drawn_as_the_window_showed_it(user, tmp_path):
    user.press("Load example")
    user.player.skip()
    user.will_choose(project := tmp_path / "day.routescope")
    user.keys("Ctrl+S")
    exported, out = user.export("Picture", tmp_path / "window.png"), tmp_path / "command.png"
    size = f"{user.canvas.width()}x{user.canvas.height()}"
    assert run(["render", str(project), "--out", str(out), "--size", size]) == 0
    assert pixels_of(out, theme.LIGHT.route) == pytest.approx(
        pixels_of(exported, theme.LIGHT.route), rel=0.02
    )


def test_a_drawing_has_its_credit(tmp_path):
    assert (
        run(["render", "us-airports", "--out", str(tmp_path / "a.svg"), "--from", "sfo", "--to", "BTV"]) == 0
    )
    assert "Natural Earth" in "".join(ElementTree.parse(tmp_path / "a.svg").getroot().itertext())


@pytest.mark.parametrize(
    ("flags", "status", "cause"),
    [
        (["--out", "a.png", "--from", "5", "--to", "1"], 1, "No route"),
        (["--out", "a.png", "--from", "1", "--to", "Oz"], 2, "Oz"),
        (["--out", "a.png", "--from", "1"], 2, "--to"),
        (["--out", "a.bmp"], 2, "must end in"),
        (["--out", "a.gif"], 2, "nothing to animate"),
        (["--out", "a.png", "--size", "9x9"], 2, "200"),
    ],
)
def test_what_cannot_be_drawn_writes_nothing(tmp_path, monkeypatch, capsys, flags, status, cause):
    monkeypatch.chdir(tmp_path)
    assert run(["render", str(write_square(tmp_path / "town")), *flags]) == status
    assert cause in capsys.readouterr().err and not list(tmp_path.glob("a.*"))


def test_an_air_map_is_drawn_as_a_globe(tmp_path):
    out, flight = tmp_path / "globe.png", ["--from", "SEA", "--to", "MIA", "--size", "400x300"]
    assert run(["render", "us-airports", "--globe", "--out", str(out), "--size", "400x300"]) == 0
    assert pixels_of(out, theme.LIGHT.space) > 800 * 600 / 4
    assert run(["render", "us-airports", "--globe", "--out", str(out), *flight]) == 0
    assert pixels_of(out, theme.LIGHT.route) > 2000
    assert run(["render", "us-airports", "--globe", "--out", str(tmp_path / "globe.svg"), *flight]) == 0
    assert "SEA" in "".join(ElementTree.parse(tmp_path / "globe.svg").getroot().itertext())
    assert run(["render", "helsinki", "--globe", "--out", str(out)]) == 2
