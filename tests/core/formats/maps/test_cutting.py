"""Cutting an area out of an extract, against pyosmium's reading of both files."""

import random

import osmium
import pytest

from routescope import CancelledError, InputError, Network, extract, load_map
from routescope.core.formats.maps.cutting import area
from routescope.core.formats.maps.osm import stream
from routescope.core.monitor import Monitor

SIDE, STEP = 100, 0.001
BOX = 50.0195, -0.0105, 50.0305, 0.0105


def node_id(row, column):
    """Far apart and out of spatial order, as real ids are."""
    return (row * SIDE + column) * 7919 % 10_007 * 1_200_000 + 1


def write_country(path, form="pbf", is_sorted=True):
    cells = sorted(
        ((row, column) for row in range(SIDE) for column in range(SIDE)), key=lambda cell: node_id(*cell)
    )
    tags = {
        (25, 50): {"place": "town", "name": "Évora", "name:en": "Evoramouth"},
        (80, 80): {"place": "hamlet", "name": "Evora"},
        (22, 45): {"addr:street": "Row 22", "addr:housenumber": "5"},
    }
    nodes = [
        osmium.osm.mutable.Node(
            id=node_id(*cell), location=((cell[1] - 50) * STEP, 50 + cell[0] * STEP), tags=tags.get(cell, {})
        )
        for cell in cells
    ]
    ways, named = [], {}
    for line in range(SIDE):
        for start in range(0, SIDE - 5, 5):
            for name, run in (
                ("Row", [(line, at) for at in range(start, start + 6)]),
                ("Column", [(at, line) for at in range(start, start + 6)]),
            ):
                named[name, line, start] = len(ways) + 1
                ways.append(
                    osmium.osm.mutable.Way(
                        id=len(ways) + 1,
                        nodes=[node_id(*cell) for cell in run],
                        tags={"highway": "residential", "name": f"{name} {line}"},
                    )
                )
    relations = [
        osmium.osm.mutable.Relation(
            id=number,
            members=[
                ("w", named["Column", 50, row - 5], "from"),
                ("n", node_id(row, 50), "via"),
                ("w", named["Row", row, 50], "to"),
            ],
            tags={"type": "restriction", "restriction": "only_left_turn"},
        )
        for number, row in enumerate((25, 35, 80), 1)
    ]
    with osmium.SimpleWriter(osmium.io.File(str(path), form)) as writer:
        for each in [*nodes, *ways, *relations] if is_sorted else [*relations, *ways, *nodes]:
            writer.add(each)
    return path


@pytest.fixture(scope="module")
def country(tmp_path_factory):
    return write_country(tmp_path_factory.mktemp("country") / "country.osm.pbf")


def content(path):
    found = {"n": {}, "w": {}, "r": {}}
    for each in osmium.FileProcessor(path):
        kind = each.type_str()
        own = (
            (each.lat, each.lon)
            if kind == "n"
            else [
                (getattr(part, "role", ""), part.ref)
                for part in (each.nodes if kind == "w" else each.members)
            ]
        )
        found[kind][each.id] = own, dict(each.tags)
    return found


def test_it_keeps_whole_ways_turns_and_addresses_and_routes_alike(country, tmp_path):
    cut = extract(country, tmp_path / "town.osm.pbf", box=BOX)
    whole, part = content(country), content(cut.file)
    inside = {
        id for id, ((lat, lon), _) in whole["n"].items() if BOX[0] < lat < BOX[2] and BOX[1] < lon < BOX[3]
    }
    touching = {id for id, (nodes, _) in whole["w"].items() if not inside.isdisjoint(ref for _, ref in nodes)}
    assert (
        touching < part["w"].keys() and len(part["w"]) == len(touching) + 1
    )  # which completes a restriction
    assert part["n"].keys() == {ref for nodes, _ in part["w"].values() for _, ref in nodes}
    assert (list(part["r"]), (cut.nodes, cut.ways, cut.relations)) == ([1, 2], tuple(map(len, part.values())))
    assert all(own.items() <= whole[kind].items() for kind, own in part.items())
    networks, chance = [Network(load_map(each)) for each in (country, cut.file)], random.Random(0)
    assert networks[1].map.warnings == ()
    for ends in [
        ["Row 22 5", node_id(25, 51)],
        [node_id(24, 50), node_id(26, 50)],
        *(chance.sample(sorted(inside), 2) for _ in range(20)),
    ]:
        assert networks[1].route(ends).length_m == pytest.approx(networks[0].route(ends).length_m)


@pytest.mark.parametrize(
    ("form", "is_sorted"), [("pbf,pbf_dense_nodes=false,pbf_compression=none", False), ("osm.gz", True)]
)
def test_other_forms_give_the_same(country, tmp_path, form, is_sorted):
    other = write_country(tmp_path / "other", form, is_sorted)
    assert content(extract(other, tmp_path / "a.pbf", box=BOX).file) == content(
        extract(country, tmp_path / "b.pbf", box=BOX).file
    )


@pytest.mark.parametrize(
    ("place", "said"), [("evora", "and not Evora (hamlet"), ("Evoramouth", "Évora (town"), ("50.025,0", "")]
)
def test_around_a_place(country, tmp_path, place, said):
    cut = extract(country, tmp_path / "a.pbf", around=place, size_km=1)
    assert cut.box == pytest.approx((50.0205, -0.007, 50.0295, 0.007), abs=1e-4) and said in "".join(
        cut.notes
    )


def test_refusals_leave_the_old_file(country, tmp_path, monkeypatch):
    (out := tmp_path / "a.pbf").write_text("old")
    data = country.read_bytes()
    (tmp_path / "short.pbf").write_bytes(data[:-100])
    (tmp_path / "flipped.pbf").write_bytes(data[:5000] + bytes(50) + data[5050:])
    (tmp_path / "letter.pbf").write_text("Dear reader")
    for source, options, cause in (
        (country, {"box": (10, 10, 11, 11)}, "no street"),
        (country, {"box": (51, 0, 50, 1)}, "in that order"),
        (country, {"around": "Atlantis"}, "no place in this file is called 'Atlantis'"),
        (country, {}, "either a box"),
        *((tmp_path / f"{name}.pbf", {"box": BOX}, "damaged") for name in ("short", "flipped", "letter")),
        (out, {"box": BOX}, "the file to cut from"),
    ):
        with pytest.raises(InputError, match=cause):
            extract(source, out, **options)
    (monitor := Monitor()).cancel()
    with pytest.raises(CancelledError):
        extract(country, out, box=BOX, monitor=monitor)
    monkeypatch.setattr(area, "MAX_NODES", 100)
    with pytest.raises(InputError, match="Take a smaller one"):
        extract(country, out, box=BOX)
    assert out.read_text() == "old" and len(list(tmp_path.iterdir())) == 4


def test_a_file_that_is_too_large_offers_the_cut(country, monkeypatch):
    monkeypatch.setitem(stream.MAX_BYTES, "pbf", 100)
    with pytest.raises(InputError, match="routescope extract"):
        load_map(country)
