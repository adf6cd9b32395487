"""The rules, on maps small enough to work out by hand."""

from dataclasses import replace

import numpy as np
import pytest

from routescope.core.errands.evaluator import evaluate
from routescope.core.errands.io.car_parks import Terms, map_car_parks
from routescope.core.errands.networks import DriveWalkNetworks
from routescope.core.errands.problem import UnservedError, build_problem
from routescope.core.errands.walking import walking_range
from routescope.core.errors import InputError, NoAnswerError
from routescope.core.graph import parts
from routescope.core.lab.jobs import find_experiment
from routescope.core.monitor import Monitor
from routescope.core.paths.network import Network
from routescope.core.planning.methods import Effort
from routescope.errands import CarPark, Errands, Stop, Weights, plan_errands
from support import grid_map, plane_map


def street(size=11, one_way=False, **more):
    """Vertex n is n × 100 m along it."""
    points, edges = [(100 * n, 0) for n in range(size)], [(n, n + 1) for n in range(size - 1)]
    return plane_map(points, edges, access=None if one_way else [3] * len(edges), **more)


def car_park(place, price, free=5):
    return CarPark(str(place), f"P{place}", 10, free, price, 0.0)


def plan(map, stops, car_parks, method="auto", **more):
    listed = tuple(each if isinstance(each, Stop) else Stop(str(each), f"S{each}") for each in stops)
    return plan_errands(Network(map), Errands("0", "10", listed, car_parks, **more), method)


def test_the_price_rises_with_the_occupied_share():
    found = plan(street(), [5], (CarPark("3", "P", 200, 50, 1.0, 2.0),), weights=Weights(0.5, 0.3, 0.2))
    assert (found.drive_m, found.walk_m, found.price) == (1000, 400, 2.5)
    assert found.cost == pytest.approx(0.5 * 1 + 0.3 * 0.4 + 0.2 * 2.5)


def test_a_shared_car_park_pays_once_which_two_steps_cannot_see():
    car_parks = (car_park(2, 2.0), car_park(5, 3.0), car_park(8, 2.0))
    together = plan(street(), [3, 7], car_parks, max_walk_m=200)
    assert [(visit.parking, visit.price) for visit in together.stops] == [("P5", 3.0), ("P5", 0.0)]
    assert plan(street(), [3, 7], car_parks, "held-karp", max_walk_m=200).price == 4.0


def test_driving_through_a_stop_in_between_pays_again():
    stops = [4, Stop("5", park=False), 6]
    assert plan(street(), stops, (car_park(5, 3.0),), keep_order=True).price == 6.0
    assert plan(street(), stops, (car_park(5, 3.0),)).price == 3.0


def test_the_destination_can_share_the_last_stop_s_car_park():
    found = plan(street(), [7], (car_park(8, 3.0),), park_at_destination=True)
    assert (found.drive_m, found.walk_m, found.price, found.destination.parking) == (800, 600, 3.0, "P8")


def test_a_weight_of_zero_still_breaks_ties():
    found = plan(street(), [Stop(str(n), park=False) for n in (7, 2, 9, 4)], (), weights=Weights(0, 0, 1))
    assert (found.cost, found.drive_m) == (0, 1000)


def test_walkers_ignore_one_way_rules_and_the_limit_is_inclusive():
    assert plan(street(one_way=True), [3], (car_park(6, 1.0),), max_walk_m=300).walk_m == 600


def test_walkers_keep_off_roads_without_a_pavement_only_where_the_map_has_footways():
    def town(with_footway):
        points, edges = [(0, 0), (100, 0), (50, 50)], [(0, 1), (0, 2), (2, 1)]
        map = plane_map(points, edges, [100, 150, 150], access=[3] * 3)
        direct = map.links.length_m == 100
        map.links.access[direct, 2] = 0
        if with_footway:
            map.links.access[~direct, 0] = 0
            map.links.road_class[~direct] = parts.RoadClass.PATH
        return Network(map)

    errands = Errands("0", "0", (Stop("1"),), (car_park(0, 1.0),))
    assert plan_errands(town(True), errands).walk_m == 600
    assert plan_errands(town(False), errands).walk_m == 200


def test_a_walk_within_one_edge_passes_no_vertex():
    assert plan(street(), [Stop("420,5")], (CarPark("470,-5"),)).walk_m == pytest.approx(100)


def test_road_works_apply_to_the_car_and_the_walker():
    errands = Errands("0", "2", (Stop("2"),), (car_park(0, 1.0),))
    network = Network(grid_map(3))
    before, after = plan_errands(network, errands), plan_errands(network.closing("1"), errands)
    assert (before.drive_m, before.walk_m, after.drive_m, after.walk_m) == (200, 400, 400, 800)


def test_a_stop_out_of_range_says_how_far_the_nearest_free_car_park_is():
    with pytest.raises(UnservedError) as caught:
        plan(street(), [1, 8, 2], (car_park(0, 1.0, free=0), car_park(9, 1.0)), max_walk_m=150)
    assert list(caught.value.reasons) == [0, 2]
    assert caught.value.reasons[0] == (
        "No car park with a free place is within 150 m of S1. "
        "The nearest, P9, is 800 m away on foot. Full: P0."
    )


def test_a_car_park_that_the_car_cannot_leave_is_not_used():
    points, edges = [(0, 0), (100, 0), (200, 0), (100, 100)], [(0, 1), (1, 2), (1, 3)]
    network = Network(plane_map(points, edges))
    errands = Errands("0", "2", (Stop("3", "Harbour"),), (car_park(3, 0.0), car_park(1, 5.0)))
    assert plan_errands(network, errands, "nearest-neighbour").stops[0].parking == "P1"
    with pytest.raises(NoAnswerError, match="cannot go on from any car park near Harbour: P3 is cut off"):
        plan_errands(network, replace(errands, max_walk_m=50))


def test_an_order_against_a_one_way_street_has_no_answer():
    stops = [Stop("7", "Far", False), Stop("2", "Near", False)]
    with pytest.raises(NoAnswerError, match="no route from Far to Near"):
        plan(street(one_way=True), stops, (), keep_order=True)


def test_all_unknown_places_are_named_at_once():
    with pytest.raises(InputError, match=r"(?s)Stop 1 \(S77\).*Stop 3 \(S88\)"):
        plan(street(), [77, 1, 88], ())


def test_a_car_park_that_is_nowhere_is_set_aside_with_a_note():
    found = plan(street(), [5], (CarPark("9000,9000", "Far away"), car_park(5, 1.0)))
    assert "Far away" in found.notes[0]


def test_the_map_gives_its_public_car_parks_and_marks_what_is_assumed():
    tagged = (
        parts.CarPark("Private", 500, 0, public=False),
        parts.CarPark("Free", 100, 0, capacity=80, fee=False),
        parts.CarPark("", 600, 0, fee=True),
    )
    map = street(car_parks=tagged)
    free, unknown = (Terms.of(each, row) for row, each in enumerate(map_car_parks(map)))
    assert (free.capacity, free.price, free.assumed, free.price_is_assumed) == (80, 0, ("free",), False)
    assert (unknown.price, unknown.price_is_assumed) == (2.5, True)
    assert plan(map, [5], None, max_walk_m=100).notes == ("The price is assumed at Car park 2.",)


@pytest.mark.parametrize("calls", [[(0, 1), (2, 3)], [(0, 1), (2, 3), (1, 2)], [(0, 2), (1, 2), (2, 3)]])
def test_the_evaluator_refuses_a_missed_stop_an_early_end_and_a_long_walk(calls):
    errands = Errands("0", "10", (Stop("1"), Stop("9")), (car_park(1, 1.0), car_park(9, 1.0)))
    problem = build_problem(DriveWalkNetworks(Network(street())), errands, Monitor())
    assert evaluate(problem, [(0, 1), (1, 2), (2, 3)]).price == 2
    with pytest.raises(ValueError):
        evaluate(problem, calls)


@pytest.mark.parametrize(
    "make",
    [
        lambda: Weights(0.5, 0.5, 0.5),
        lambda: Weights(1.5, -0.5, 0),
        lambda: Weights(float("nan"), 0, 1),
        lambda: Errands(max_walk_m=-1),
        lambda: Errands(car_parks=(CarPark("1", capacity=5, free=6),)),
        lambda: Errands(car_parks=(CarPark("1", base_price=float("nan")),)),
        lambda: Errands(stops=(Stop("1"),) * 251),
    ],
)
def test_unsound_inputs_are_refused(make):
    with pytest.raises(InputError):
        make()


def test_the_walking_range_ends_part_of_the_way_along_an_edge():
    networks = DriveWalkNetworks(Network(street()))
    ends = walking_range(networks.walking.conditions, networks.locate("430,0", True), 200)
    assert np.allclose([ends[:, ::2].min(), ends[:, ::2].max()], [230, 630])


def test_the_lab_s_experiment_runs():
    experiment = find_experiment("errands")
    problem = experiment.generate(Network(grid_map(8)), 5, 1, Monitor())
    auto, classic = (experiment.run(problem, name, Effort(), Monitor()) for name in ("auto", "bitonic"))
    assert 0 < auto <= classic
