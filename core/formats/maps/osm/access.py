"""Who may use a way or pass a node, and in which direction."""

from routescope.core.formats.maps.osm.skipped import Skipped
from routescope.core.formats.maps.osm.stream import Tags
from routescope.core.formats.maps.street_attributes import direction_of
from routescope.core.graph.parts import (
    BACKWARD,
    DESTINATION_ONLY,
    FORWARD,
    PRIVATE,
    PROFILES,
    PUSHED_BACKWARD,
    PUSHED_FORWARD,
)

NO, OWNERS, DESTINATION, YES = range(4)
_LEVEL_BITS = {OWNERS: DESTINATION_ONLY | PRIVATE, DESTINATION: DESTINATION_ONLY}
# From the most specific to the least, which for all is `access`.
MODES = {"car": ("motorcar", "motor_vehicle", "vehicle"), "bike": ("bicycle", "vehicle"), "foot": ("foot",)}
ACCESS_KEYS = {"access", *(mode for modes in MODES.values() for mode in modes)}
_VALUES = {
    **dict.fromkeys(("yes", "permissive", "designated", "official", "public", "discouraged"), YES),
    **dict.fromkeys(("destination", "customers", "customer", "delivery", "visitors"), DESTINATION),
    **dict.fromkeys(("private", "permit", "residents", "employees"), OWNERS),
    **dict.fromkeys(("no", "restricted", "military", "dismount", "use_sidepath"), NO),
    # Values that name the only vehicles that may pass.
    **dict.fromkeys(("agricultural", "forestry", "emergency", "psv", "bus", "taxi", "disabled"), NO),
    **dict.fromkeys(("minibus", "share_taxi", "hov", "carpool", "car_sharing", "hgv", "goods"), NO),
    **dict.fromkeys(("coach", "tourist_bus", "school_bus", "motorcycle", "moped", "snowmobile"), NO),
}
_ROADS = ("trunk", "primary", "secondary", "tertiary")
_USERS: dict[str, tuple[str, ...]] = {
    **dict.fromkeys(("motorway", "motorway_link"), ("car",)),
    **dict.fromkeys((*_ROADS, *(f"{road}_link" for road in _ROADS)), PROFILES),
    **dict.fromkeys(("unclassified", "residential", "living_street", "service", "road"), PROFILES),
    **dict.fromkeys(("ferry", "shuttle_train", "ice_road", "winter_road"), PROFILES),
    **dict.fromkeys(("track", "path", "cycleway"), ("bike", "foot")),
    **dict.fromkeys(("footway", "pedestrian", "steps", "bridleway", "corridor", "platform"), ("foot",)),
    **dict.fromkeys(("elevator", "pier"), ("foot",)),
    "busway": (),
}
# The ways without `highway` that can be travelled, and what they count as.
OTHER_WAYS = {
    ("route", "ferry"): "ferry",
    ("route", "shuttle_train"): "shuttle_train",
    ("man_made", "pier"): "pier",
    ("railway", "platform"): "platform",
    ("public_transport", "platform"): "platform",
    ("bridge", "movable"): "road",
}
_NO_SHORT_CUTS = (
    "driveway",
    "parking_aisle",
    "parking",
    "drive-through",
    "drive_through",
    "forecourt",
    "fuel",
)
_MOUNTAIN_PATHS = ("mountain_hiking", "demanding_mountain_hiking")
# Any other barrier, such as a gate or a toll booth, lets everyone through unless its tags say otherwise.
_PASSING: dict[str, tuple[str, ...]] = {
    **dict.fromkeys(("bollard", "block", "chain", "cycle_barrier", "motorcycle_barrier"), ("bike", "foot")),
    **dict.fromkeys(
        ("bus_trap", "sump_buster", "jersey_barrier", "planter", "log", "kerb"), ("bike", "foot")
    ),
    **dict.fromkeys(("stile", "turnstile", "full-height_turnstile", "kissing_gate", "debris"), ("foot",)),
    **dict.fromkeys(("wall", "fence", "hedge", "retaining_wall", "city_wall", "ditch"), ()),
}


def highway_of(tags: Tags) -> str | None:
    """What kind of way it is to travel on, if any."""
    if "highway" in tags and "route" not in tags:
        return tags["highway"]
    other = next((kind for (key, value), kind in OTHER_WAYS.items() if tags.get(key) == value), None)
    if other == "road" and not {"railway", "man_made", "waterway"}.isdisjoint(tags):
        other = None
    return other if other in ("ferry", "shuttle_train") else tags.get("highway", other)


def is_routable(highway: str) -> bool:
    return highway in _USERS


def is_roundabout(tags: Tags) -> bool:
    return tags.get("junction") in ("roundabout", "circular")


def way_access(highway: str, tags: Tags, skipped: Skipped) -> tuple[int, ...]:
    """The bits of `Links.access` for each profile."""
    users, said, able = _usual_users(highway, tags), _permissions(tags, skipped), _able(highway, tags)
    levels = {}
    for profile in PROFILES:
        ahead, back = (_permission(said, profile, profile in users, way) for way in (":forward", ":backward"))
        ways = _directions(highway, tags, profile, skipped) if (ahead or back) and profile in able else 0
        levels[profile] = [ahead if ways & FORWARD else NO, back if ways & BACKWARD else NO]
    if tags.get("service") in _NO_SHORT_CUTS:
        levels["car"] = [min(level, DESTINATION) for level in levels["car"]]
    pushed = 0
    is_aboard = highway in ("ferry", "shuttle_train")
    for side, bit in enumerate(
        (PUSHED_FORWARD, PUSHED_BACKWARD) if "pushed" in able and not is_aboard else ()
    ):
        ridden, walked = levels["bike"][side], levels["foot"][side]
        if tags.get("bicycle") == "dismount" and not any(levels["foot"]):
            walked = YES
        if ridden < DESTINATION and walked > ridden:
            levels["bike"][side], pushed = walked, pushed | bit
    car, bike, foot = (
        FORWARD * bool(ahead) | BACKWARD * bool(back) | _LEVEL_BITS.get(max(ahead, back), 0)
        for ahead, back in levels.values()
    )
    return car, bike | pushed, foot


def node_access(tags: Tags, skipped: Skipped) -> dict[str, int]:
    """How far each profile may pass a node, be it a barrier or not."""
    barrier, said = tags.get("barrier", ""), _permissions(tags, skipped)
    is_crossing = tags.get("highway") == "crossing"
    is_low = is_crossing or tags.get("kerb") in ("lowered", "flush", "no", "rolled")
    is_open = tags.get("bollard") == "rising" or (barrier == "kerb" and is_low)
    passing = () if tags.get("locked") == "yes" else PROFILES if is_open else _PASSING.get(barrier, PROFILES)
    if is_crossing and not barrier:  # these say who may cross the road, and not who may follow it
        said = {key: level for key, level in said.items() if key not in ("foot", "bicycle")}
    levels = {
        each: _permission(said, each, each in passing or said.get("access") == YES) for each in PROFILES
    }
    if "bike" in passing or tags.get("bicycle") == "dismount":
        levels["bike"] = max(levels["bike"], levels["foot"])
    return levels


def _able(highway: str, tags: Tags) -> tuple[str, ...]:
    """Who can get along a way, whatever its access tags allow. "pushed" is a walker with a bike."""
    difficulty = tags.get("sac_scale", "")
    if "alpine" in difficulty or _is_being_built(tags):
        return ()
    if tags.get("smoothness") == "impassable" or tags.get("impassable") == "yes":
        return ("foot",)
    if difficulty in _MOUNTAIN_PATHS and tags.get("bicycle") not in ("yes", "designated"):
        return "pushed", "foot"
    if highway in ("steps", "elevator"):
        return "pushed", "foot"
    if tags.get("area") == "yes" or _is_for_shared_cars(tags):
        return "bike", "pushed", "foot"
    return (*PROFILES, "pushed")


def _is_being_built(tags: Tags) -> bool:
    """The tag is often left behind when a road opens, so an express yes to cars wins."""
    is_opened = "yes" in (tags.get("motorcar"), tags.get("motor_vehicle"))
    return tags.get("construction", "no") not in ("no", "minor", "widening") and not is_opened


def _is_for_shared_cars(tags: Tags) -> bool:
    if lanes := tags.get("hov:lanes"):
        return set(lanes.split("|")) == {"designated"}
    is_reserved = tags.get("hov") in ("designated", "only")
    return is_reserved and "yes" not in (tags.get("motorcar"), tags.get("motor_vehicle"))


def _usual_users(highway: str, tags: Tags) -> tuple[str, ...]:
    if tags.get("motorroad") == "yes":
        return ("car",)
    if highway == "track" and "access" in tags:
        return PROFILES
    # A ferry that names only those passengers takes no cars.
    if highway == "ferry" and "yes" in (tags.get("foot"), tags.get("bicycle")):
        return ("bike", "foot")
    if tags.get("service") == "emergency_access":
        return ("bike", "foot")
    return _USERS[highway]


def _permissions(tags: Tags, skipped: Skipped) -> dict[str, int]:
    said = {}
    for key, value in tags.items():
        mode, _, rest = key.partition(":")
        if rest.endswith("conditional") and (mode in ACCESS_KEYS or mode in ("oneway", "maxspeed")):
            skipped.add("rule", "for certain times or vehicles ignored", key)
        elif mode in ACCESS_KEYS and rest in ("", "forward", "backward"):
            if known := [
                _VALUES[word] for each in value.lower().split(";") if (word := each.strip()) in _VALUES
            ]:
                said[key] = max(known)
            else:
                skipped.add("tag", "not understood", f"{key}={value}")
    return said


def _permission(said: dict[str, int], profile: str, usual: bool, direction: str = "") -> int:
    """The most specific tag wins. Plain `access` can close a footway, but does not open it to cars."""
    for mode in () if not said else (*MODES[profile], "access") if usual else MODES[profile]:
        if (answer := said.get(mode + direction, said.get(mode))) is not None:
            return answer
    return YES if usual else NO


def _directions(highway: str, tags: Tags, profile: str, skipped: Skipped) -> int:
    keys = [f"oneway:{mode}" for mode in MODES[profile]]
    if profile == "bike" and keys[0] not in tags and _has_contraflow_lane(tags):
        return FORWARD | BACKWARD
    for key in keys if profile == "foot" else (*keys, "oneway"):
        if (value := tags.get(key)) is None:
            continue
        if (direction := 0 if value == "alternating" else direction_of(value)) is not None:
            return (FORWARD | BACKWARD, FORWARD, BACKWARD)[direction]
        if profile == "car":
            fate = "closed, as the direction changes" if value == "reversible" else "not understood"
            skipped.add("road" if value == "reversible" else "tag", fate, f"{key}={value}")
        if value == "reversible":
            return 0
    implied = profile != "foot" and (highway.startswith("motorway") or is_roundabout(tags))
    return FORWARD if implied else FORWARD | BACKWARD


def _has_contraflow_lane(tags: Tags) -> bool:
    return any(
        tags.get(side, "").startswith("opposite") or tags.get(f"{side}:oneway") in ("-1", "no")
        for side in ("cycleway", "cycleway:left", "cycleway:right", "cycleway:both")
    )
