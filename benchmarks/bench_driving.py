"""Driving times, beside OSRM's and Valhalla's.

The fastest car route between 100 pairs of points on each map, against those that osrm-bindings 26.10.0 and
pyvalhalla 3.9.1 found with their default profiles. The two differ from each other by about 15%, and neither
is the truth. The speeds and delays were set with these two maps in view, and no third has checked them.
"""

import csv
import statistics
from collections.abc import Iterator

from harness import Figure, data
from routescope import Network, load_map

ENGINES = ("osrm", "valhalla")


def figures() -> Iterator[Figure]:
    for name in ("andorra", "monaco"):
        network, ratios, alike = Network(load_map(data("osm", f"{name}.osm.pbf"))), [], 0
        with data("osm", f"{name}.times.csv").open() as file:
            for row in csv.DictReader(file):
                route = network.route(
                    [f"{row[f'{end}_lat']},{row[f'{end}_lon']}" for end in ("from", "to")], by="time"
                )
                ratios.append(route.duration_s / statistics.mean(float(row[f"{each}_s"]) for each in ENGINES))
                alike += any(abs(route.length_m / float(row[f"{each}_m"]) - 1) <= 0.02 for each in ENGINES)
        median, (low, *_, high) = statistics.median(ratios), statistics.quantiles(ratios, n=10)
        what = f"{name.title()}: time over the two engines' mean"
        yield Figure(f"{what}, median", f"{median:.2f}", "", "0.93 to 1.07", 0.93 <= median <= 1.07)
        yield Figure("The middle 80 of those", f"{low:.2f} to {high:.2f}")
        yield Figure(
            f"{name.title()}: lengths within 2% of either's", f"{alike} of 100", "", "85", alike >= 85
        )
