"""The public interface of whichever Routescope is imported, as a flat table. See README.md."""

import contextlib
import dataclasses
import importlib
import inspect
import io
import json
import re
import sys
import tempfile
from collections.abc import Mapping
from pathlib import Path

import click

import routescope
from routescope import crew, delivery, errands, flights, trips
from routescope.cli.main import COMMANDS, run

HERE = Path(__file__).resolve().parent
RECORDING = HERE / "interface.json"
VILLAGE, FARES = str(HERE / "projects" / "village.osm"), str(HERE / "projects" / "fares.csv")
# The engine works with these too, so only the members that the release's manual names are public.
SHARED_WITH_THE_ENGINE = ("Map", "Route", "Monitor", "Fares", "Method", "Algorithm")

TABLES = {
    "pairs.csv": "from,to\n1,16\n",
    "places.csv": "place\n1\n16\n",
    "stops.csv": "place,name\n6,Mill\n12,Church\n",
    "orders.csv": "name,place,quantity,time\nMill,6,3,8:00\nBarn,9,50,8:00\n",
    "vans.csv": "capacity\n7\n",
    "demand.csv": "from,to,passengers\nORD,SEA,250\nBOS,SFO,90\nORD,SLC,40\n",
    "legs.csv": "from,to,departure,arrival\nGRU,POA,08:00,09:30\nPOA,GRU,10:10,11:40\nREC,SSA,10:00,11:00\n",
}
CALLS = {
    "info": ["info", VILLAGE],
    "route": ["route", VILLAGE, "--from", "1", "--to", "16", "--alternatives", "2"],
    "route --pairs": ["route", VILLAGE, "--pairs", "pairs.csv"],
    "route without an answer": [
        "route",
        VILLAGE,
        "--from",
        "1",
        "--to",
        "16",
        "--close",
        "12",
        "--close",
        "15",
    ],
    "route with bad input": ["route", VILLAGE, "--pairs", "vans.csv"],
    "matrix": ["matrix", VILLAGE, "--places", "places.csv"],
    "reach": ["reach", VILLAGE, "--from", "1", "--minutes", "1"],
    "render": ["render", VILLAGE, "--out", "village.png"],
    "errands": ["errands", VILLAGE, "--from", "1", "--to", "16", "--stops", "stops.csv"],
    "deliver": [
        *("deliver", VILLAGE, "--depot", "1", "--orders", "orders.csv", "--vans", "vans.csv"),
        *("--no-split", "--method", "greedy"),
    ],
    "deliver VRPLIB": ["deliver", str(HERE / "projects" / "six.vrp"), "--method", "greedy"],
    "flights": [
        *("flights", "us-airports", "--demand", "demand.csv", "--close", "SLC"),
        *("--compare-seats", "300", "--method", "direct"),
    ],
    "crew": ["crew", "legs.csv", "--base", "GRU", "--date", "2012-09-06"],
    "trip": [
        "trip",
        FARES,
        "--home",
        "OPO",
        "--visit",
        "MAD:2",
        "--visit",
        "LHR:2",
        "--by-day",
        "--compare",
        "1",
    ],
    "lab": ["lab", "route", VILLAGE, "--methods", "dijkstra", "--sizes", "4,8,12", "--seeds", "1"],
    "download --search": ["download", "Porto", "--search"],
    "download": ["download", "Porto", "--yes"],
    "download --list": ["download", "--list"],
    "download --save-settings": ["download", "--save-settings", "--contact", "me@example.org"],
}


def _plain(value):
    """A default, in a form that holds when its class gains a field."""
    if dataclasses.is_dataclass(value) and not isinstance(value, type):
        return {each.name: _plain(getattr(value, each.name)) for each in dataclasses.fields(value)}
    if isinstance(value, tuple | list):
        return [_plain(each) for each in value]
    return value if isinstance(value, str | int | float | None) else f"<{type(value).__name__}>"


def signature(function):
    return [
        {"name": each.name, "kind": each.kind.name}
        | ({} if each.default is each.empty else {"default": _plain(each.default)})
        for each in inspect.signature(function).parameters.values()
        if each.name != "self"
    ]


def _fields(value):
    if dataclasses.is_dataclass(value):
        return [each.name for each in dataclasses.fields(value)]
    return list(getattr(value, "__struct_fields__", getattr(value, "_fields", ())))


def _members(name, value):
    """Of a class or an object: its fields in order, its attributes, and its methods with their signatures."""
    kind = value if isinstance(value, type) else type(value)
    found = {f"fields {name}": _fields(value)} if kind.__name__ not in SHARED_WITH_THE_ENGINE else {}
    inherited = dir(
        Exception if issubclass(kind, Exception) else tuple if issubclass(kind, tuple) else object
    )
    for member in sorted({*dir(value), *_fields(value)} - set(inherited)):
        if not member.startswith("_"):
            is_method = inspect.isfunction(inspect.getattr_static(kind, member, None))
            key = f"{'shared' if kind.__name__ in SHARED_WITH_THE_ENGINE else 'member'} {name}.{member}"
            found[key] = signature(getattr(kind, member)) if is_method else True
    return found


def names():
    found = {}
    for module in (routescope, errands, delivery, flights, crew, trips):
        for short in module.__all__:
            name, value = f"{module.__name__}.{short}", getattr(module, short)
            found[f"name {name}"] = True
            if isinstance(value, Mapping):
                found |= {f"key {name}[{key}]": True for key in value}
            elif isinstance(value, type):
                found |= _members(name, value)
                if issubclass(value, Exception):
                    found |= {f"base {name} {base.__name__}": True for base in value.__mro__[1:]}
                if inspect.isfunction(value.__init__) and short not in ("Map", "Route", "Fares", "Search"):
                    found[f"signature {name}"] = signature(value.__init__)
            else:
                found[f"signature {name}"] = signature(value)
    return {key: value for key, value in found.items() if value != [] or not key.startswith("signature")}


def _returned(name, value):
    """The members of a result, and of all the records inside it."""
    if isinstance(value, tuple | list) and not _fields(value):
        return {key: each for item in value for key, each in _returned(f"{name}[]", item).items()}
    if not type(value).__module__.startswith("routescope") or isinstance(value, str):
        return {}
    found = _members(name, value)
    if type(value).__name__ not in SHARED_WITH_THE_ENGINE:
        for field in _fields(value):
            found |= _returned(f"{name}.{field}", getattr(value, field))
    return found


def results():
    village, air = (routescope.Network(routescope.load_map(each)) for each in (VILLAGE, "us-airports"))
    day = delivery.Deliveries("1", delivery.read_orders("orders.csv"), (delivery.Van(7),), split=False)
    airline = flights.Airline(flights.read_demand("demand.csv", air))
    legs = crew.Crews(crew.read_timetable("legs.csv"), (crew.Base("GRU"),), date="2012-09-06")
    traveller = trips.Traveller("OPO", (trips.Visit("MAD"), trips.Visit("LHR")))
    outing = errands.Errands("1", "16", errands.read_stops("stops.csv", village))
    made = {
        "load_map()": village.map,
        "Monitor()": routescope.Monitor(),
        "InputError()": routescope.InputError("cause"),
        "route()": village.route(["1", "16"]),
        "matrix()": village.matrix(["1", "16"]),
        "reach()": village.reach("1", 1),
        "run_lab()": routescope.run_lab("route", village, methods=["dijkstra"], sizes=[4, 8, 12], seeds=1),
        "plan_errands()": errands.plan_errands(village, outing),
        "plan_deliveries()": delivery.plan_deliveries(village, day, "greedy"),
        "plan_flights()": flights.plan_flights(air.closing("SLC"), airline, "direct"),
        "plan_crews()": crew.plan_crews(legs),
        "read_fares()": (fares := trips.read_fares(FARES)),
        "plan_trip()": trips.plan_trip(fares, traveller, by_day=True),
    }
    found = {key: each for name, value in made.items() for key, each in _returned(name, value).items()}
    return found | {f"info {key}": True for key in village.info()}


def flags():
    found = {}
    for name in COMMANDS:
        command = importlib.import_module(f"routescope.cli.{name}").command
        arguments = [each for each in command.params if isinstance(each, click.Argument)]
        found[f"command {name}"] = [{"required": each.required} for each in arguments]
        for each in command.params:
            facts = each.to_info_dict()
            for flag in (*each.opts, *each.secondary_opts):
                flag = f"argument {arguments.index(each)}" if each in arguments else flag
                found[f"flag {name} {flag}"] = {
                    "default": _plain(facts["default"]),
                    "is_flag": facts.get("is_flag", False),
                    "multiple": each.multiple,
                    "required": each.required,
                }
                found |= {f"choice {name} {flag} {one}": True for one in facts["type"].get("choices", ())}
    return found


def _keys(path, value):
    if isinstance(value, list):
        return {key for each in value for key in _keys(f"{path}[]", each)}
    if isinstance(value, dict):
        return {
            key for name, each in value.items() for key in (f"{path}.{name}", *_keys(f"{path}.{name}", each))
        }
    return set()


def json_keys(call):
    """The exit status and the nested keys. `download` needs the services' stand-ins."""
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        status = run([*CALLS[call], "--json"])
    keys = sorted(_keys("", json.loads(printed.getvalue())))
    return {f"status {call}": status} | {f"json {call} {key}": True for key in keys}


def write_tables():
    for name, text in TABLES.items():
        Path(name).write_text(text)


def _record(manual):
    import os
    import threading

    from mock_services import MockServices

    from routescope.core.download.services import variable_of

    server = MockServices()
    threading.Thread(target=server.serve_forever, daemon=True).start()
    for key in ("nominatim_url", "overpass_url", "openflights_url"):
        os.environ[variable_of(key)] = getattr(server.services, key)
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        os.environ |= {"ROUTESCOPE_STATE": folder, "no_proxy": "*"}
        write_tables()
        parts = {"names": names(), "results": results(), "flags": flags()}
        parts |= {call: json_keys(call) for call in CALLS}

    def is_public(key):
        return not key.startswith("shared") or re.search(rf"[`.]{key.rpartition('.')[2]}[`(]", manual)

    blocks = (
        f"{json.dumps(part)}: {{\n"
        + ",\n".join(
            f" {json.dumps(key)}: {json.dumps(each)}" for key, each in found.items() if is_public(key)
        )
        for part, found in parts.items()
    )
    RECORDING.write_text("{" + "\n},\n".join(blocks) + "\n}}\n")


if __name__ == "__main__":  # its argument is the release's docs folder
    _record("\n".join(page.read_text(encoding="utf-8") for page in Path(sys.argv[1]).glob("*.md")))
