import csv
import json
from xml.etree import ElementTree

import pytest
from PIL import Image
from pypdf import PdfReader

from routescope.cli.main import run
from routescope.core.steps.catalogue import LESSONS
from support.own_searches import edit, mend

EDGES = "from,to,weight\nA,B,1\nB,C,2\nA,C,5\nC,D,1\nD,A,4\nB,D,6\n"


@pytest.fixture
def graph(tmp_path):
    (path := tmp_path / "graph.csv").write_text(EDGES)
    return str(path)


def told(capsys, *arguments, status=0):
    assert run(["explain", *arguments, "--json"]) == status
    return json.loads(capsys.readouterr().out)


@pytest.mark.parametrize("name", LESSONS)
def test_every_algorithm_is_told(graph, capsys, name):
    family = LESSONS[name].family
    found = told(capsys, graph, "--algorithm", name, "--from", "A", *["--to", "D"] * (family == "Searches"))
    for step in found["steps"]:
        assert found["pseudocode"][step["line"]] and step["text"] and isinstance(step["labels"], dict)
        assert family == "Deliveries" or step["vertex"] in (None, *"ABCD")
    if family == "Components":
        assert found["components"] == 1
    elif name not in ("bfs", "best-first", "christofides", "bitonic") and family != "Deliveries":
        assert found["cost"] == {"Searches": 4, "Trees": 4, "Tours": 8}[family]


def test_it_prints_the_code_and_a_line_for_each_step(graph, capsys):
    assert run(["explain", graph, "--from", "A", "--to", "D"]) == 0
    out = capsys.readouterr().out
    assert "  3    u ← take the vertex with the least d" in out
    assert "line 7: B is 1 and the edge is 2. 3 is less than the 5 that C had, and replaces it." in out


def test_a_failure_is_told_before_it_is_exit_1(tmp_path, capsys):
    (path := tmp_path / "cycle.csv").write_text("from,to,weight\nA,B,1\nB,C,-3\nC,A,1\nC,D,1\nE,A,1\n")
    found = told(capsys, str(path), "--algorithm", "bellman-ford", "--from", "A", "--to", "D", status=1)
    assert "A → B → C → A is a negative cycle, of weight −1" in found["error"] and len(found["steps"]) > 9
    found = told(capsys, str(path), "--algorithm", "bfs", "--from", "A", "--to", "E", status=1)
    assert found["cost"] is None and "no route" in found["error"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--algorithm", "magic"], "There is no algorithm"),
        (["--algorithm", "astar", "--from", "A"], "Give --to"),
        ([], "Give --from"),
        (["--from", "A", "--export", "a.doc"], "must end in"),
    ],
)
def test_bad_questions_are_exit_2(graph, capsys, arguments, message):
    assert message in told(capsys, graph, *arguments, status=2)["error"]


def test_the_trace_table_is_the_one_that_exams_ask_for(graph, tmp_path):
    for suffix in ("csv", "md", "tex"):
        assert run(["explain", graph, "--from", "A", "--export", str(tmp_path / f"trace.{suffix}")]) == 0
    assert list(csv.reader((tmp_path / "trace.csv").read_text("utf-8-sig").splitlines())) == [
        ["Step", "Vertex", "A", "B", "C", "D", "Queue"],
        ["0", "Begin", "0", "∞", "∞", "∞", "A 0"],
        ["1", "A", "0", "1 (A)", "5 (A)", "∞", "B 1, C 5"],
        ["2", "B", "0", "1 (A)", "3 (B)", "7 (B)", "C 3, D 7"],
        ["3", "C", "0", "1 (A)", "3 (B)", "4 (C)", "D 4"],
        ["4", "D", "0", "1 (A)", "3 (B)", "4 (C)", ""],
    ]
    assert "| 2 | B | 0 | 1 (A) | 3 (B) | 7 (B) | C 3, D 7 |" in (tmp_path / "trace.md").read_text("utf-8")
    assert r"1 & A & 0 & 1 (A) & 5 (A) & $\infty$ & B 1, C 5 \\" in (tmp_path / "trace.tex").read_text(
        "utf-8"
    )


def test_names_stay_text_in_the_tables(tmp_path):
    (path := tmp_path / "odd.csv").write_text("from,to,weight\n=1+1,a|b_$,1\n")
    for suffix, safe in (("csv", "'=1+1"), ("md", r"a\|b\_\$"), ("tex", r"a\textbar{}b\_\$")):
        assert (
            run(["explain", str(path), "--from", "=1+1", "--export", str(out := tmp_path / f"t.{suffix}")])
            == 0
        )
        assert safe in out.read_text("utf-8-sig")


def test_slides_are_pages_numbered_pictures_or_slow_frames(graph, tmp_path, qapp):
    def export(name, every):
        assert (
            run(
                [
                    "explain",
                    graph,
                    "--from",
                    "A",
                    "--to",
                    "D",
                    "--every",
                    every,
                    "--export",
                    str(tmp_path / name),
                ]
            )
            == 0
        )

    export("a.pdf", "line")
    pages = PdfReader(tmp_path / "a.pdf").pages
    assert len(pages) == 11 and "Step 11 of 11" in " ".join(pages[-1].extract_text().split())
    export("a.svg", "phase")
    export("a.png", "phase")
    assert sorted(path.name for path in tmp_path.glob("a-*")) == [
        f"a-0{n}.{kind}" for n in (1, 2, 3) for kind in ("png", "svg")
    ]
    assert "costs 4." in " ".join(ElementTree.parse(tmp_path / "a-03.svg").getroot().itertext())
    export("a.gif", "vertex")
    with Image.open(tmp_path / "a.gif") as film:
        assert film.n_frames == 6 and film.info["duration"] >= 3000


def test_a_script_is_explained_and_checked(graph, script, capsys):
    found = told(capsys, graph, "--script", str(script), "--from", "A", "--to", "C")
    assert found["cost"] == 5 and "the best costs 3" in found["steps"][-1]["text"]
    assert run(["check", str(script)]) == 1 and "on this graph of 3 vertices" in capsys.readouterr().out
    mend(script)
    assert run(["check", str(script), "--json"]) == 0 and json.loads(capsys.readouterr().out)["passed"]
    edit(script, "return path_to(u, parent)", "return 1 / 0")
    found = told(capsys, graph, "--script", str(script), "--from", "A", "--to", "C", status=2)
    assert "ZeroDivisionError" in found["error"] and len(found["steps"]) > 5
