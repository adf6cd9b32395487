import ast
import copy
import json
import pickle
import re
from pathlib import Path

import pytest

import routescope.core
from routescope.core.errors import InputError
from routescope.core.formats.maps.opening import load_map
from routescope.core.messages import Message, Remedy, from_data, joined, plain_text, remedy_of, to_data

DOUBT = Message("doubt", "{cell} was read as {value:.1f}{remedy}.", Remedy("date_order"), cell="{x}", value=2)


def test_no_string_in_the_engine_names_a_flag():
    sources = list(Path(routescope.core.__file__).parent.rglob("*.py"))
    named = [
        f"{source}:{node.lineno}"
        for source in sources
        for node in ast.walk(ast.parse(source.read_text("utf-8")))
        if isinstance(node, ast.Constant) and re.search(r"(?<![\w<!-])--[a-z]{2}", str(node.value))
    ]
    assert len(sources) > 100
    assert named == []


def test_the_command_gets_a_flag_and_the_window_none():
    error = InputError(joined("column a: ", DOUBT), "f.csv", 3)
    assert str(error) == "f.csv, line 3: column a: {x} was read as 2.0 (or give --date-order)."
    assert plain_text(error) == "f.csv, line 3: column a: {x} was read as 2.0."
    assert (error.code, remedy_of(error).option) == ("doubt", "date_order")


@pytest.mark.parametrize(
    "again",
    [
        copy.deepcopy,
        lambda message: pickle.loads(pickle.dumps(message)),
        lambda message: from_data(json.loads(json.dumps(to_data([message])))[0]),
    ],
)
def test_a_copy_keeps_its_data(again):
    message = joined("a.csv: ", DOUBT)
    kept = again(message)
    assert (kept, kept.plain, kept.code, kept.remedy) == (message, message.plain, "doubt", message.remedy)


def test_a_warning_keeps_its_remedy_in_the_map_cache(tmp_path):
    (tmp_path / "nodes.csv").write_text("id,x,y\na,0.5,0.5\nb,0.6,0.7\n")
    (tmp_path / "edges.csv").write_text("from,to\na,b\n")
    for _ in ("imported", "cached"):
        (warning,) = load_map(tmp_path).warnings
        assert warning.endswith("use --axes lonlat.")
        assert (warning.plain, warning.remedy.option) == ("x and y were read as a plane.", "axes")
