"""Saves `projects/` through the window of release 0.1.0. It runs on that release only: see README.md."""

import sys
from dataclasses import replace
from pathlib import Path

from gui_support import User

from routescope import Area, Closures, Monitor
from routescope.core.paths.inputs import Point, RouteInputs
from routescope.delivery import Deliveries, Order, Van, read_vrplib
from routescope.errands import Errands, Stop
from routescope.flights import Airline, Demand
from routescope.gui.application import apply_theme, ensure_application
from routescope.gui.window import Window
from routescope.trips import Traveller, Visit

FOLDER = Path(__file__).resolve().parent / "projects"


def plan(user, key, inputs=None, **changes):
    """Plan these inputs, or else the mode's example."""
    mode = user.switch_to(key)
    if inputs is None:
        inputs = mode.example(mode.network, Monitor())
    effort = replace(mode.state.effort, time_limit_s=None if key == "route" else 2.0)
    mode.edit_state(replace(mode.state, inputs=inputs, effort=effort, **changes), "Edit")
    user.settle()
    if mode.state.plan is None:
        mode.run()
        user.settle()
    assert mode.state.plan is not None, (key, mode.notice.text)


def close(user, closures):
    user.window.session.edit(user.window.session.document.rebased(closures=closures), "Close")
    user.settle()


def route(*places, **more):
    return RouteInputs(tuple(Point(place) for place in places), **more)


def helsinki(user):
    works = Area("works", ((24.95, 60.177), (24.9504, 60.177), (24.9504, 60.1773)))
    close(
        user, Closures(("348210741",), (("900132064", "900132065"),), (("311086606", "25291567"),), (works,))
    )
    plan(user, "route", route("Mannerheimintie", "60.1699,24.9384", "Unioninkatu", by="time"))
    plan(user, "errands")
    streets = (
        "Bulevardi",
        "Kirkkokatu",
        "Lönnrotinkatu",
        "60.17025,24.94407",
        "Ludviginkatu",
        "Fabianinkatu",
    )
    orders = tuple(Order(place, 4, f"Shop {n}", 8 * 3600 + 600 * n) for n, place in enumerate(streets, 1))
    plan(user, "delivery", Deliveries("Unioninkatu", orders, (Van(8, 3, "Blue"), Van(8, 3, "Red"))))


def coquimbo(user):
    plan(user, "delivery")
    day = user.mode.inputs
    plan(user, "route", route(day.depot, day.orders[0].place, profile="bike", algorithm="astar"))


def airports(user):
    storm = Area("storm", ((-113, 40), (-111, 40), (-111, 42), (-113, 42)))
    close(user, Closures(nodes=("DFW",), areas=(storm,), max_leg_hours=6))
    plan(user, "route", route("SEA", "MIA"))
    demand = [("ORD", "SEA", 250), ("SEA", "ORD", 180), ("BOS", "SFO", 90), ("ORD", "SLC", 40)]
    plan(user, "flights", Airline(tuple(Demand(*each) for each in demand)))
    plan(user, "crew")
    plan(user, "trips")


def village(user):
    close(user, Closures(edges=(("10", "11"),)))
    plan(user, "route", route("1", "16"))
    plan(
        user, "errands", Errands("1", "16", (Stop("6", "Mill"), Stop("12", "Church"), Stop("4", park=False)))
    )
    orders = [Order(place, 3, f"House {place}", 8 * 3600) for place in ("4", "7", "13", "16")]
    orders += [Order("9", 50, "Barn"), Order("51,11", 1, "Far away")]
    plan(user, "delivery", Deliveries("1", tuple(orders), (Van(7, 2),), split=False, hard_windows=True))


def square(user):
    plan(user, "route", route("A", "E"))
    plan(user, "delivery", read_vrplib(FOLDER / "six.vrp"))
    plan(user, "trips", Traveller("OPO", (Visit("MAD"), Visit("LHR")), str(FOLDER / "fares.csv")))


MAPS = {
    helsinki: "helsinki",
    coquimbo: "coquimbo",
    airports: "us-airports",
    village: FOLDER / "village.osm",
    square: FOLDER / "square",
}

if __name__ == "__main__":
    ensure_application()
    apply_theme("light")
    for fill, map in MAPS.items():
        if fill.__name__ in sys.argv[1:]:
            window = Window()
            window.resize(1280, 720)
            window.show()
            user = User(window)
            user.open(str(map))
            fill(user)
            user.will_choose(FOLDER / f"v1-{fill.__name__}.routescope")
            user.menu("Project", "Save as")
            window.close_without_asking()
