"""Programs in C++ and Python build against the viewer, run, and draw what they asked for."""

import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from routescope.cli.main import run

HERE = Path(__file__).resolve().parent
EXAMPLES = HERE.parents[2] / "docs" / "examples" / "viewer"
INCLUDE = HERE.parents[2] / "resources" / "graphviewer"
STRICT = ["-std=c++11", "-Wall", "-Wextra", "-Wpedantic", "-Werror", "-pthread"]
BLUE, GREEN, CYAN, ORANGE = (0, 0, 255), (0, 255, 0), (0, 255, 255), (255, 128, 0)
GREY, MAGENTA, WHITE = (192, 192, 192), (255, 0, 255), (255, 255, 255)
KINDS = ["newer", "classic", "python"]


def tool(*names):
    return next(filter(None, map(shutil.which, names)), None) or pytest.skip(
        f"there is no {' or '.join(names)}"
    )


def build(folder, *sources, include=INCLUDE):
    subprocess.run(
        [tool("g++", "clang++"), *STRICT, f"-I{include}", *sources, "-o", folder / "program"], check=True
    )
    return [folder / "program"]


def example(kind, name, folder):
    if kind == "python":
        return [sys.executable, EXAMPLES / f"{name}.py"]
    part = "classic" if kind == "classic" else ""
    return build(folder, EXAMPLES / part / f"{name}.cpp", include=INCLUDE / part)


def launch(command, **environment):
    settings = os.environ | {"ROUTESCOPE_COMMAND": f'"{sys.executable}" -m routescope'} | environment
    return subprocess.run(command, cwd=EXAMPLES, env=settings, capture_output=True, text=True, timeout=200)


def drawn(command, path, says=""):
    done = launch(command, ROUTESCOPE_VIEWER_SAVE=str(path))
    assert (done.returncode, done.stdout, done.stderr) == (0, says, "")
    with Image.open(path) as image:
        return np.array(image.convert("RGB"))


def area(picture, colour):
    return int((picture == colour).all(axis=2).sum())


@pytest.mark.parametrize("kind", KINDS)
def test_dijkstra_settles_what_it_can_reach_and_marks_the_path(kind, tmp_path):
    picture = drawn(example(kind, "dijkstra", tmp_path), tmp_path / "picture.png")
    assert picture.shape == (600, 800, 3) and area(picture, GREEN) > 2500 and area(picture, BLUE) > 2500
    assert area(picture, (255, 255, 0)) == 0
    if kind != "python":
        assert [tuple(picture[y, x]) for x, y in ((700, 316), (100, 520), (410, 150), (410, 300))] == [
            GREEN,
            GREY,
            BLUE,
            WHITE,
        ]


@pytest.mark.parametrize("kind", KINDS)
def test_porto_is_coloured_by_component_with_icons(kind, tmp_path, data):
    porto = data / "streets" / "porto"
    files = [porto] if kind == "python" else [*porto.glob("*latlng.txt"), *porto.glob("*edges.txt")]
    says = "13709 components, the largest of 26098 nodes\n"
    picture = drawn(
        [*example(kind, "components", tmp_path), *files, "star.png"], tmp_path / "picture.png", says
    )
    assert area(picture, BLUE) > 400 and 5 * 150 < area(picture, MAGENTA) < 5 * 24 * 24


@pytest.mark.parametrize("kind", KINDS)
def test_a_window_that_is_opened_again_shows_the_graph_as_it_is(kind, tmp_path):
    picture = drawn(example(kind, "reopen", tmp_path), tmp_path / "picture.png")
    assert picture.shape == (300, 500, 3) and area(picture, (255, 0, 0)) == 0
    assert [area(picture, each) for each in (CYAN, ORANGE)] == pytest.approx([np.pi * 30**2] * 2, rel=0.12)


def test_the_whole_interface_from_two_files_and_two_threads(tmp_path):
    other = tmp_path / "other.cpp"
    other.write_text(
        '#include "graphviewer.h"\nconst sf::Color &pink_of_the_other_file() { return GraphViewer::PINK; }\n'
    )
    picture = drawn(build(tmp_path, HERE / "interface.cpp", other), tmp_path / "picture.png", "1. Quit\n")
    # A unit is two pixels, and the node at -100 lies 100 pixels left of the middle.
    assert [tuple(picture[100, x]) for x in (100, 84, 75, 65)] == [
        (1, 2, 250),
        (1, 2, 250),
        (255, 192, 203),
        (10, 20, 30),
    ]
    is_yellow = (picture[100, 135:] == (255, 255, 0)).all(axis=1)
    assert 0.3 < is_yellow.mean() < 0.85 and area(picture[140:], (255, 0, 0)) == 0
    assert area(picture[:48, 300:348], MAGENTA) == area(picture, MAGENTA) > 900


@pytest.mark.parametrize("compiler", ["g++", "clang++"])
def test_the_headers_raise_no_warning_in_the_newest_dialect(compiler):
    for source, include in (
        (HERE / "interface.cpp", INCLUDE),
        (EXAMPLES / "classic" / "dijkstra.cpp", INCLUDE / "classic"),
    ):
        subprocess.run(
            [tool(compiler), *STRICT, "-std=c++20", "-fsyntax-only", f"-I{include}", source], check=True
        )


def test_a_cmake_project_needs_only_the_folder(tmp_path, capsys):
    assert run(["include"]) == 0
    folder, cmake = capsys.readouterr().out.strip(), tool("cmake")
    tool("g++", "clang++")
    subprocess.run([cmake, "-S", EXAMPLES, "-B", tmp_path, f"-DGRAPHVIEWER={folder}"], check=True)
    subprocess.run([cmake, "--build", tmp_path, "--target", "reopen"], check=True)
    done = launch([tmp_path / "reopen"], ROUTESCOPE_COMMAND=str(tmp_path / "nothing"))
    assert (done.returncode, done.stdout) == (0, "") and "Install Routescope" in done.stderr


def test_neither_the_window_nor_the_program_takes_the_other_with_it(tmp_path):
    source, picture = tmp_path / "crash.cpp", tmp_path / "picture.png"
    source.write_text("""#include "graphviewer.h"
        int main(int count, char **) {
            GraphViewer gv;
            gv.createWindow(100, 100);
            GraphViewer::Node &node = gv.addNode(0, sf::Vector2f());
            for (int turn = 0; turn < 20000; ++turn) node.setSize(turn % 50);
            node.setColor(GraphViewer::CYAN);
            if (count > 1) std::abort();
            return gv.isWindowOpen();
        }""")
    program = build(tmp_path, source)
    (quitter := tmp_path / "quitter").write_text('#!/bin/sh\necho \'{"event":"ready"}\'\nsleep 0.2\n')
    quitter.chmod(0o755)
    assert launch(program, ROUTESCOPE_COMMAND=str(quitter)).returncode == 0
    assert launch([*program, "crash"], ROUTESCOPE_VIEWER_SAVE=str(picture)).returncode < 0
    deadline = time.monotonic() + 60
    while not picture.exists() and time.monotonic() < deadline:
        time.sleep(0.05)
    with Image.open(picture) as image:
        assert image.convert("RGB").getpixel((50, 50)) == CYAN
