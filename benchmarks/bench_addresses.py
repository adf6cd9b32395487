"""Finding addresses.

From each map ten samples of 100 addresses are drawn at random, with repeats, and respelt: the number first or
last, with or without postcode, town and country, in any case, with or without accents, abbreviated, and one
in four each with a flat and with a slip of the fingers. The figures are their mean. Monaco's and Andorra's
addresses are read for this by osmium alone; Helsinki's are those of the bundled map. The shops of a block
often share an address, so a match is measured to the nearest object that has it. A wrong door is an `address`
more than 150 m from all of them. Where two towns have the street and the text names neither, the answer is a
question. That counts as not found, and as asked if the right door is among the candidates.

The large map is generated: 50 towns of 100 streets with 100 houses each, where every street's name occurs in
five towns, so each row names its town. Its import is the first, from PBF. Matching includes the index.
"""

import os
import random
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from itertools import product
from pathlib import Path
from typing import NamedTuple

import numpy as np
import osmium
from respelling import Address, respelt

from harness import Figure, data, seconds
from routescope import Map, Monitor, load_map
from routescope.core.graph.geometry import Space, distance_m
from routescope.core.places.checking import Checked, check_places
from routescope.core.places.found import Found
from routescope.core.wording import elapsed

ROWS = 1_000
NEAR_M, FAR_M = 40.0, 150.0
KINDS = ("{} Street", "North {} Road", "Rua {}", "Avenue {}", "{}straße")
SYLLABLES = ("bar", "cel", "dun", "fen", "gol", "hav", "kir", "lom", "mar", "nes", "pol", "ros", "tam", "vik")


def mapped_addresses(path: Path) -> list[Address]:
    found = []
    for each in osmium.FileProcessor(path, osmium.osm.NODE | osmium.osm.WAY).with_locations():
        tags = each.tags
        if "addr:housenumber" in tags and "addr:street" in tags:
            nodes = each.nodes if isinstance(each, osmium.osm.Way) else [each]
            points = [(node.lon, node.lat) for node in nodes if node.location.valid()]  # type: ignore[attr-defined]
            parts = (tags.get(f"addr:{key}") or "" for key in ("street", "housenumber", "city", "postcode"))
            found.append(Address(*parts, *np.mean(points, axis=0).tolist()))  # type: ignore[call-arg]
    return found


def stored_addresses(map: Map) -> list[Address]:
    assert map.addresses
    words, rows = map.addresses.words, zip(map.addresses.parts, map.addresses.points.tolist(), strict=True)
    return [Address(*(words[part] for part in parts), *point) for parts, point in rows]  # type: ignore[call-arg]


class Score(NamedTuple):
    near: int
    asked: int
    wrong: int
    seconds: float


def score(map: Map, addresses: list[Address], country: str, with_town: bool = False) -> Score:
    def door(each: Address) -> tuple[str, ...]:
        return each.street.lower(), each.number.lower(), each.town * with_town

    def metres(address: Address, found: Found) -> float:
        return distance_m(Space.GLOBE, *np.transpose(doors[door(address)]), found.x, found.y).min()

    rng, doors, results = random.Random(0), defaultdict(list), list[Checked]()
    for each in addresses:
        doors[door(each)].append((each.x, each.y))
    drawn = rng.choices(addresses, k=ROWS)
    texts = [respelt(each, country, rng, with_town) for each in drawn]
    taken_s = seconds(lambda: results.extend(check_places(map, texts, Monitor())))
    near = asked = wrong = 0
    for each, (_, found, candidates, _) in zip(drawn, results, strict=True):
        near += bool(found and metres(each, found) <= NEAR_M)
        wrong += bool(found and found.match == "address" and metres(each, found) > FAR_M)
        asked += any(metres(each, candidate) <= NEAR_M for candidate in candidates)
    return Score(near, asked, wrong, taken_s)


def write_towns(path: Path) -> list[Address]:
    rng, addresses, ways = random.Random(0), [], []
    words = ["".join(each).title() for each in rng.sample(list(product(SYLLABLES, repeat=4)), 1050)]
    with osmium.SimpleWriter(path) as writer:
        for town, street in product(range(50), range(100)):
            west, y = 10 + town % 7 * 0.1, 50 + town // 7 * 0.1 + street * 0.0006
            name, first = (
                KINDS[street % 5].format(words[town % 10 * 100 + street]),
                1000 * (100 * town + street + 1),
            )
            for at in range(11):
                writer.add_node(osmium.osm.mutable.Node(id=first + at, location=(west + at * 0.0015, y)))
            ways.append((range(first, first + 11), name))
            ways += [((first + at - 1000, first + at), "") for at in (0, 5, 10) if street]
            for number in range(1, 101):
                point = west + number * 0.00015, y + (0.00012 if number % 2 else -0.00012)
                addresses.append(
                    each := Address(name, str(number), words[1000 + town], str(10_000 + town), *point)
                )
                keys = ("addr:street", "addr:housenumber", "addr:city", "addr:postcode")
                tags = dict(zip(keys, each[:4], strict=True))
                writer.add_node(osmium.osm.mutable.Node(id=first + 100 + number, location=point, tags=tags))
        for id, (nodes, name) in enumerate(ways, 1):
            tags = {"highway": "residential"} | ({"name": name} if name else {})
            writer.add_way(osmium.osm.mutable.Way(id=id, nodes=list(nodes), tags=tags))
    return addresses


def figures() -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["ROUTESCOPE_CACHE"] = scratch
        for name, country in (("monaco", "Monaco"), ("andorra", "Andorra"), ("helsinki", "Finland")):
            path = data("osm", f"{name}.osm.pbf")
            map = load_map(name if name == "helsinki" else path)
            addresses = stored_addresses(map) if name == "helsinki" else mapped_addresses(path)
            near, asked, wrong, _ = score(map, addresses, country)
            what, found = f"{name.title()}, from {len(addresses):,} addresses", f"{near / 10:.1f} of 100"
            yield Figure(f"{what}: within 40 m", f"{found}; {asked / 10:.1f} asked", "", "95", near >= 950)
            yield Figure(f"{name.title()}: wrong doors in all ten", str(wrong), "", "none", not wrong)
        addresses, maps = write_towns(path := Path(scratch, "towns.osm.pbf")), list[Map]()
        import_s = seconds(lambda: maps.append(load_map(path)))
        near, _, wrong, match_s = score(maps[0], addresses, "", with_town=True)
        what = f"{ROWS:,} rows among {len(addresses):,} generated addresses"
        yield Figure(
            what, elapsed(match_s), f"their import {elapsed(import_s)}", "no longer", match_s <= import_s
        )
        yield Figure("Of those, within 40 m; wrong doors", f"{near:,}; {wrong}")
