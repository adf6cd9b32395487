"""Two airlines with generated demand. The fleet's figures and the fares are made up."""

from routescope.core.flights.inputs import AircraftType, Airline, Gravity

EXAMPLE_MAP, WORLD_MAP = "us-airports", "world-airports"
EXAMPLE = Airline(hub="ORD", gravity=Gravity(pairs=300, mean_passengers=120, seed=1))
EXAMPLE_FLEET = (
    AircraftType("Regional", 76, 4, 3_400),
    AircraftType("Narrow-body", 180, 7, 5_600),
    AircraftType("Wide-body", 290, 15, 9_800),
)
WORLD_EXAMPLE = Airline(
    hub="SIN",
    gravity=Gravity(pairs=120, mean_passengers=190, seed=3, fare_per_km=0.08),
    shift_hours=15,
    fleet=EXAMPLE_FLEET,
)
