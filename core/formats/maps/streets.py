"""Reads what the fields of a map's edges say: their lengths, directions, speeds and names."""

import re
import statistics
from dataclasses import dataclass, field, replace

import numpy as np

from routescope.core import wording
from routescope.core.formats.maps import street_attributes
from routescope.core.formats.maps.attributes import SEPARATOR
from routescope.core.formats.maps.fields import Fields, names_in_words
from routescope.core.formats.tables import words
from routescope.core.formats.tables.problems import MOST_LISTED, quoted
from routescope.core.formats.tables.vocabulary import UNITS, fold, is_among, listed
from routescope.core.graph.parts import BACKWARD, FORWARD, Links
from routescope.core.graph.roads import RoadKind
from routescope.core.messages import Message, Remedy

BOTH = FORWARD | BACKWARD
UNSAID = 2  # beside the directions 1, -1 and 0
# Spreadsheets and GIS programs have more words for a direction than OpenStreetMap does.
_DIRECTIONS = {
    **dict.fromkeys(listed(words.YES), 1),
    **dict.fromkeys(listed(words.NO), 0),
    **dict.fromkeys(
        listed("f, ft, forward, with, positive, increasing, oneway, one way, one-way, directed"), 1
    ),
    **dict.fromkeys(listed("b, both, tw, twoway, two way, two-way, bidirectional, undirected, mutual"), 0),
    **dict.fromkeys(
        listed("t, tf, -1, -1.0, backward, reverse, reversed, against, negative, decreasing"), -1
    ),
    **dict.fromkeys(("", "unknown", "none", "null"), UNSAID),
}
_CLOSED_COST = 1e6  # osm2po's mark for the wrong way of a one-way street
_FASTEST_CAR_KMH, _FASTEST_KMH = 250.0, 1_300.0
_NO_MEASURE = re.compile(
    r"(?i)(?:^|[\W_]|osm|f|g|object)(?:id|key)$|^(?:column|lanes|layer|z_order|size|.*width)\b"
)


@dataclass
class Streets:
    """A link for each row of the fields. Its ends are for the reader to fill in."""

    links: Links
    directions: np.ndarray  # 1 along the row, -1 against it, 0 both ways, or UNSAID
    back_length_m: np.ndarray | None  # where the way back has its own
    names: tuple[str, ...]
    measure: str  # "metres" where a unit was given, else the key "length" or "weight"; "" for neither
    are_roads: bool  # whether they have names or classes, as the edges of an abstract graph do not
    warnings: list[str]
    kinds: tuple[RoadKind, ...] = field(default_factory=tuple)

    def take(self, rows: np.ndarray) -> "Streets":
        back = None if self.back_length_m is None else self.back_length_m[rows]
        return replace(
            self, links=self.links.take(rows), directions=self.directions[rows], back_length_m=back
        )


def read_streets(
    fields: Fields, directed: np.ndarray | bool, has_positions: bool, costs_count: bool = True
) -> Streets:
    """`directed` holds where the fields name no direction. Unless `costs_count`, only a cost's sign matters.

    Raises `InputError` for a value that cannot be used.
    """
    warnings: list[str] = []
    links = Links.directed(*np.zeros((2, fields.size), np.int32))
    if costs_count:
        _find_weight(fields, has_positions, warnings)
    measure, back = _lengths(fields, links, costs_count)
    _speeds(fields, links, warnings)
    directions = _directions(fields, warnings)
    ways = np.array([BOTH, FORWARD, 0, BACKWARD], np.uint8)[directions]
    ways = np.where(ways, ways, np.where(directed, FORWARD, BOTH))
    if "reverse_cost" in fields:
        ways = _open_by_cost(fields) & np.where(directions == UNSAID, BOTH, ways)
        directions = np.array([UNSAID, 1, -1, 0], np.int8)[ways]
    links.access[:] = ways[:, None]
    links.access[ways > 0, 2] = BOTH
    names = _names(fields, links)
    highways, codes = fields.words("highway")
    classes = [max(map(street_attributes.road_class_of, each.split(SEPARATOR))) for each in highways]
    links.road_class[:] = np.array(classes, np.uint8)[codes]
    return Streets(links, directions, back, names, measure, bool(names) or any(highways), warnings)


def _find_weight(fields: Fields, has_positions: bool, warnings: list[str]) -> None:
    """A drawing has its weights in its labels, and a file may call them anything."""
    if "weight" in fields.guessed and not fields.is_numeric(fields.headers["weight"]):
        fields.drop("weight")
    for header in [each for each in fields.columns if each.lower() in ("label", "xlabel")]:
        is_wanted = "length" not in fields and "weight" not in fields
        if is_wanted and fields.is_numeric(header):
            has_unit = any(each[-1].isalpha() for each in fields.sample(header))
            fields.take("length" if has_unit else "weight", header)
        elif fields.headers.get("name") == header and (fields.is_numeric(header) or not has_positions):
            fields.drop("name")
    if "length" in fields or "weight" in fields or fields.chosen & {"length", "weight"}:
        return
    numeric = [each for each in fields.spare if not _NO_MEASURE.search(each) and fields.is_numeric(each)]
    if len(numeric) == 1 and not has_positions:
        fields.take("weight", numeric[0])
        remedy = Remedy("column", advice=" (or give {flag} weight=)")
        warnings.append(
            Message(
                "guessed-column",
                "{header} was taken to be the weight{remedy}.",
                remedy,
                header=quoted(numeric[0]),
            )
        )
    elif numeric:
        said = "The edges have no length or weight, and {others} not taken for one{remedy}."
        others = f"{names_in_words(numeric)} {'was' if len(numeric) == 1 else 'were'}"
        remedy = Remedy("column", advice=" (or give {flag} 'weight={first}')")
        warnings.append(Message("unused-length", said, remedy, others=others, first=numeric[0]))


def _lengths(fields: Fields, links: Links, costs_count: bool) -> tuple[str, np.ndarray | None]:
    """Fills in the lengths. Returns what they are, and those of the way back."""
    prefers_weight = "weight" in fields and ("weight" in fields.chosen and "length" not in fields.chosen)
    key = "length" if "length" in fields and not prefers_weight else "weight" if "weight" in fields else ""
    if key == "weight" and not (costs_count or prefers_weight):
        key = ""
    fields.drop(
        *(
            each
            for each in ("length", "weight")
            if each != key and not (each == "weight" and "reverse_cost" in fields)
        )
    )
    if not key:
        return "", None
    measure, size = UNITS.get(fields.units.get(key, ""), ("", 1.0))
    size = size if key == "weight" and measure == "length" else 1.0
    links.length_m[:] = fields.numbers(key, "m" if key == "length" else "") * size
    has_metres = UNITS.get(fields.units.get(key, ""), ("",))[0] == "length"
    back = None
    if "reverse_cost" in fields:
        links.length_m[:] = np.abs(links.length_m)
        back = np.abs(fields.numbers("reverse_cost")) * size if key == "weight" else None
    return "metres" if has_metres else key, back


def refuse_negative(fields: Fields, lengths: np.ndarray) -> None:
    """Only an abstract graph may have negative weights."""
    if len(rows := np.flatnonzero(lengths < 0)[:MOST_LISTED]):
        header = fields.headers.get("length") or fields.headers["weight"]
        fields.refuse(
            (row, f"{header} is {lengths[row]:g}, and a street's cannot be negative.")
            for row in rows.tolist()
        )


def _open_by_cost(fields: Fields) -> np.ndarray:
    """In pgRouting, a negative cost means that there is no edge in that direction."""
    ahead, back = fields.numbers("weight"), fields.numbers("reverse_cost")
    is_back_open = (back >= 0) & ~((back == _CLOSED_COST) & (ahead < _CLOSED_COST / 100))
    return (FORWARD * ~(ahead < 0) | BACKWARD * is_back_open).astype(np.uint8)


def _find_directions(fields: Fields) -> None:
    """A weak header must agree with its values, and values such as FT or Undirected need no header."""

    def sample(header: str) -> set[str]:
        return set(map(_word, fields.sample(header)))

    if "oneway" in fields.guessed:
        said = sample(fields.headers["oneway"])
        # The N of "N Main Street" is no direction of travel, nor is OpenStreetMap's tag `direction`.
        if said <= set("nsew") or not said <= _DIRECTIONS.keys() or "highway" in fields:
            fields.drop("oneway")
    for header in fields.spare:
        if "oneway" not in fields and (said := sample(header)):
            is_named = "oneway" in re.sub(r"[\W_]", "", header.lower()) and ":" not in header
            is_told = is_named or said & {"ft", "tf", "directed", "undirected", "mutual"}
            if is_told and 2 * len(said & _DIRECTIONS.keys()) >= len(said):
                fields.take("oneway", header)


def _word(value: str) -> str:
    return fold(value).rstrip(".")


def _directions(fields: Fields, warnings: list[str]) -> np.ndarray:
    _find_directions(fields)
    values, codes = fields.words("oneway")
    known, said = _DIRECTIONS, set(map(_word, values))
    # Beside B for both, T and F say towards and from, as in GIS. Alone they are true and false.
    if said & {"t", "f"} and not said & {"b", "both", "ft", "tf"} and "fclass" not in fields.columns:
        known = known | {"t": 1, "f": 0}
        warnings.append("In oneway, T and F were read as true and false. For directions, write TF and FT.")
    read = [known.get(_word(each)) for each in values]
    _count_unread(fields, "oneway", values, codes, [each is None for each in read], warnings)
    directions = np.array([UNSAID if each is None else each for each in read], np.int8)[codes]
    for key, meanings in (("two_way", _DIRECTIONS | {"t": 1, "f": 0}), ("junction", {"roundabout": 0})):
        if key in fields:
            values, codes = fields.words(key)
            further = np.array(
                [{1: 0, 0: 1}.get(meanings.get(fold(each), UNSAID), UNSAID) for each in values], np.int8
            )
            directions = np.where(directions == UNSAID, further[codes], directions)
    return directions


def _speeds(fields: Fields, links: Links, warnings: list[str]) -> None:
    speeds = np.full(fields.size, np.nan)
    for key in ("maxspeed", "speed"):
        if key in fields:
            own = _speeds_in(fields, key, warnings)
            speeds = np.where(np.isnan(own), speeds, own)
    if "travel_time" in fields and not np.isnan(links.length_m).all():
        seconds = fields.numbers("travel_time", "s")
        fields.units.setdefault("travel_time", "s")
        timed = (seconds > 1e-9) & (links.length_m > 0)
        speeds[timed] = (3.6 * links.length_m[timed] / seconds[timed]).round(6)
    else:
        fields.drop("travel_time")
    links.speed_kmh[:] = speeds[:, None]
    if "maxspeed_backward" in fields and not ("speed" in fields or "travel_time" in fields):
        back = _speeds_in(fields, "maxspeed_backward", warnings)
        links.speed_kmh[:, 1] = np.where(np.isnan(back), speeds, back)


def _speeds_in(fields: Fields, key: str, warnings: list[str]) -> np.ndarray:
    values, codes = fields.words(key)
    unit = fields.units[key] = (
        own if UNITS.get(own := fields.units.get(key, ""), ("",))[0] == "speed" else "kmh"
    )
    size = 1.0 if key == "speed" and key in fields.parsed else UNITS[unit][1]
    read = [_speed_kmh(each, size) for each in values]
    _count_unread(fields, key, values, codes, [each is None for each in read], warnings)
    speeds = np.array([each or np.nan for each in read])[codes]
    if (odd := (speeds > _FASTEST_CAR_KMH) | (speeds < 1)).any():
        # Trains and aircraft are that fast throughout, and a slip is not.
        is_usual = 2 * odd.sum() > (speeds > 0).sum() and speeds[odd].max() < _FASTEST_KMH
        said = (
            "On {edges}, {header} is a speed that no car has, such as {speed} km/h, and was {fate}{remedy}."
        )
        named = {"edges": wording.count(int(odd.sum()), "edge"), "header": fields.headers[key]}
        remedy = Remedy("column", advice=" (give {flag} to name another column or unit)")
        speed, fate = f"{speeds[odd].max():,g}", "kept" if is_usual else "left out"
        warnings.append(Message("odd-speed", said, remedy, speed=speed, fate=fate, **named))
        speeds[odd & (not is_usual)] = np.nan
    return speeds


def _speed_kmh(value: str, size: float) -> float | None:
    """0 where none is given, as some files say by 0 or -1, and None where it is not understood."""
    speeds = []
    for part in filter(None, value.split(SEPARATOR)):
        try:
            speeds.append(max(float(part.replace(",", ".")) * size, 0.0))
        except ValueError:
            speeds += filter(None, [street_attributes.speed_kmh(part)])
    return min(statistics.fmean(speeds), 1e12) if speeds else None if value else 0.0


def _count_unread(
    fields: Fields, key: str, values: list[str], codes: np.ndarray, unread: list[bool], warnings: list[str]
) -> None:
    if any(unread):
        edges = wording.count(int(np.array(unread)[codes].sum()), "edge")
        examples = names_in_words(value for value, is_unread in zip(values, unread, strict=True) if is_unread)
        warnings.append(f"On {edges}, {fields.headers[key]} was not understood and was left out: {examples}.")


def _names(fields: Fields, links: Links) -> tuple[str, ...]:
    """Fills in the links' names. A road without one goes by its number."""
    numbers = {"": -1}
    if (
        "name" in fields
        and is_among(fields.headers["name"], "description, title")
        and "name" not in fields.chosen
    ):
        fields.drop("name")
    for key in ("name", "ref"):
        if key in fields:
            values, codes = fields.words(key)
            own = np.array([numbers.setdefault(each, len(numbers) - 1) for each in values], np.int32)[codes]
            links.name[:] = np.where(links.name < 0, own, links.name)
    return tuple(numbers)[1:]
