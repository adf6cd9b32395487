"""Who may use a way, in which direction and how fast. Each case is a street of its own in one extract."""

import pytest

from routescope import Network, directions
from support.osm import Extract

BOTH, AHEAD, BACK, NO = (True, True), (True, False), (False, True), (False, False)
DIRECTIONS = {  # car, bike without pushing, foot
    "highway=residential": (BOTH, BOTH, BOTH),
    "highway=residential|oneway=yes": (AHEAD, AHEAD, BOTH),
    "highway=residential|oneway=-1": (BACK, BACK, BOTH),
    "highway=residential|oneway=reversible": (NO, NO, BOTH),
    "highway=residential|oneway=alternating": (BOTH, BOTH, BOTH),
    "highway=residential|oneway=yes|oneway:bicycle=no": (AHEAD, BOTH, BOTH),
    "highway=residential|oneway=yes|cycleway=opposite_lane": (AHEAD, BOTH, BOTH),
    "highway=footway|oneway:foot=yes": (NO, NO, AHEAD),
    "highway=primary|junction=roundabout": (AHEAD, AHEAD, BOTH),
    "highway=primary|junction=roundabout|oneway=no": (BOTH, BOTH, BOTH),
    "highway=motorway": (AHEAD, NO, NO),
    "highway=motorway_link": (AHEAD, NO, NO),
    "highway=motorway|oneway=no": (BOTH, NO, NO),
    "highway=motorway|oneway=-1": (BACK, NO, NO),
    "highway=trunk|motorroad=yes": (BOTH, NO, NO),
    "highway=residential|access=private": (BOTH, BOTH, BOTH),  # at the ends of a trip
    "highway=residential|access=no": (NO, NO, NO),
    "highway=residential|access=no|foot=yes": (NO, NO, BOTH),
    "highway=residential|access=no|motor_vehicle=yes": (BOTH, NO, NO),
    "highway=residential|access=yes|vehicle=no": (NO, NO, BOTH),
    "highway=residential|vehicle=no|bicycle=yes": (NO, BOTH, BOTH),
    "highway=residential|motor_vehicle=no|motorcar=yes": (BOTH, BOTH, BOTH),
    "highway=residential|motor_vehicle=yes|motorcar=no": (NO, BOTH, BOTH),
    "highway=residential|motor_vehicle:backward=no": (AHEAD, BOTH, BOTH),
    "highway=residential|access=destination": (BOTH, BOTH, BOTH),
    "highway=footway|access=yes": (NO, NO, BOTH),
    "highway=footway|bicycle=designated": (NO, BOTH, BOTH),
    "highway=steps|motor_vehicle=yes": (NO, NO, BOTH),
    "highway=track": (NO, BOTH, BOTH),
    "highway=track|motor_vehicle=yes": (BOTH, BOTH, BOTH),
    "highway=construction": (NO, NO, NO),
    "route=ferry": (BOTH, BOTH, BOTH),
    "route=ferry|foot=yes": (NO, BOTH, BOTH),
    "route=ferry|foot=yes|motorcar=yes|bicycle=no": (BOTH, NO, BOTH),
}
BARRIERS = {
    "barrier=bollard": (NO, BOTH, BOTH),
    "barrier=bollard|motor_vehicle=yes": (BOTH, BOTH, BOTH),
    "barrier=gate": (BOTH, BOTH, BOTH),
    "barrier=lift_gate": (BOTH, BOTH, BOTH),
    "barrier=gate|access=no|foot=yes": (NO, BOTH, BOTH),
    "barrier=gate|locked=yes": (NO, NO, NO),
    "barrier=stile": (NO, NO, BOTH),
}
SPEEDS = {  # km/h by car; a posted limit is times the pace of its class
    "highway=residential": 30,
    "highway=living_street": 10,
    "highway=primary": 65,
    "highway=motorway": 105,
    "highway=primary|maxspeed=70": 70 * 0.95,
    "highway=primary|maxspeed=30 mph": 48.28 * 0.95,
    "highway=primary|maxspeed=20mph": 32.19 * 0.95,
    "highway=primary|maxspeed=80;40": 40 * 0.95,
    "highway=motorway|maxspeed=none": 130 * 0.95,
    "highway=residential|maxspeed=RU:urban": 60 * 0.75,
    "highway=residential|maxspeed=PT:urban": 50 * 0.75,
    "highway=primary|maxspeed=DE:zone30": 30 * 0.95,
    "highway=primary|maxspeed:type=GB:nsl_single": 96.56 * 0.95,
    "highway=primary|maxspeed=90|maxspeed:forward=45": 45 * 0.95,
    "highway=primary|maxspeed=signals": 65,
    "highway=primary|maxspeed=0": 65,
    "route=ferry": 20,
    "route=ferry|duration=00:10": 6,
    "route=ferry|duration=PT5M": 12,
}
CASES = list(dict.fromkeys([*DIRECTIONS, *BARRIERS, *SPEEDS]))


def ends(case):
    first = 3 * CASES.index(case) + 1
    return first, first + 2


@pytest.fixture(scope="module")
def map(tmp_path_factory):
    extract = Extract()
    for number, case in enumerate(CASES):
        first, last = ends(case)
        extract.node(first, 10 * number, 0)
        extract.node(first + 1, 10 * number, 500, case if case in BARRIERS else "")
        extract.node(last, 10 * number, 1000)
        extract.way(first, range(first, last + 1), "highway=residential" if case in BARRIERS else case)
    return extract.load(tmp_path_factory.mktemp("tags"))


@pytest.mark.parametrize(("case", "expected"), [*DIRECTIONS.items(), *BARRIERS.items()])
def test_who_passes_and_which_way(map, case, expected):
    def passes(profile, places):
        on_map = map.find_node(str(places[0])) is not None
        route = on_map and Network(map, profile).route_or_none(places)
        return bool(route) and "push" not in [step.manoeuvre for step in directions(route)]

    pair = ends(case)
    assert tuple((passes(p, pair), passes(p, pair[::-1])) for p in ("car", "bike", "foot")) == expected


@pytest.mark.parametrize("case", SPEEDS)
def test_speed(map, case):
    route = Network(map).route(ends(case))
    assert route.length_m == pytest.approx(1000, abs=0.02)
    assert 3600 / route.duration_s == pytest.approx(SPEEDS[case], abs=0.01)


def test_walkers_keep_their_own_pace_except_on_a_ferry(map):
    walk = Network(map, "foot")
    assert walk.route(ends("highway=primary|maxspeed=70")).duration_s == pytest.approx(720, abs=0.1)
    assert walk.route(ends("route=ferry|duration=PT5M")).duration_s == pytest.approx(300, abs=0.1)


def test_a_bollard_can_be_driven_up_to_from_both_sides(map):
    first, last = ends("barrier=bollard")
    for start in (first, last):
        assert Network(map).route([start, first + 1]).length_m == pytest.approx(500, abs=0.02)


def test_what_was_not_used_is_counted(map):
    assert set(map.warnings) == {
        "1 road closed, as the direction changes (oneway=reversible).",
        f"1 way left out as closed to all (way {ends('highway=residential|access=no')[0]}).",
        "1 way left out as no road in use (highway=construction).",
        "2 tags not understood (maxspeed=signals, maxspeed=0).",
    }
