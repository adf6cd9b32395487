"""Small timetables, and a slow solver for them that shares no code with the planner."""

import itertools
import math
import random
from dataclasses import replace
from functools import cache

from routescope.core.crew.io.reading import read_legs
from routescope.core.formats.tables import TableOptions
from routescope.crew import Base, Crews, Leg, Rules, read_rules

THESIS = read_rules("thesis")


def legs_of(*lines):
    """Each line reads "A B 08:00 09:00", and may end with the aircraft."""
    return tuple(Leg(*words[:4], aircraft="".join(words[4:])) for words in map(str.split, lines))


def thesis_case(data, name, bases, cost, **changes):
    legs = read_legs(data / "timetables" / f"{name}.txt", TableOptions(date_order="dmy")).rows
    rules = replace(THESIS, **changes)
    return Crews(legs, tuple(map(Base, bases.split())), rules, cost, deadheads=cost != "idle-ratio")


def random_crews(seed):
    """Loops among four airports, under random rules."""
    rng, legs = random.Random(seed), []
    dated = seed % 5 == 4
    while len(legs) < 7:
        stops = [
            home := rng.choice("AAB"),
            *rng.sample([code for code in "ABCD" if code != home], rng.randint(1, 2)),
        ]
        clock = rng.randrange(0, 1440, 5)
        for origin, destination in zip(stops, [*stops[1:], home], strict=True):
            lands = clock + rng.randrange(40, 200, 5)
            times = [
                f"2026-03-{each // 1440 + 1:02d}T" * dated + f"{each % 1440 // 60:02d}:{each % 60:02d}"
                for each in (clock, lands)
            ]
            legs.append(Leg(origin, destination, *times, aircraft=rng.choice("12")))
            clock = lands + rng.choice([30, 45, 90, 200, 800, 1000])
    rules = Rules(
        max_duty_min=rng.choice([480, 660]),
        max_flight_min=rng.choice([300, 570]),
        max_landings=rng.choice([2, 3, 6]),
        max_changes=rng.choice([0, 1, 2]),
        max_rest_min=rng.choice([None, 1800]),
        max_duties=rng.choice([None, 2, 3]),
        max_days=rng.choice([2, 3, 4]),
        max_away_min=rng.choice([None, 3000]),
        briefing_base_min=rng.choice([0, 45]),
        deadhead_penalty=rng.choice([None, None, 0.1]),
        one_clock=True,
    )
    bases = rng.choice([["A"], ["A", "B"], ["A+B"]])
    cost = ("idle-ratio", "duty-ratio", "money", "us-pay")[seed % 4]
    if not any(leg.origin == "A" for leg in legs):
        bases = ["B"]
    return Crews(tuple(legs), tuple(map(Base, bases)), rules, cost, rng.random() < 0.6, dated)


def random_crews_with_more_rules(seed):
    """Some of: two types, long flights with augmented crews, a road within the base, and days of the week."""
    crews, rng = random_crews(seed), random.Random(-seed)
    legs, rules = list(crews.legs), crews.rules
    if seed % 2:
        types = [rng.choice("XY") for _ in legs]
        legs = [replace(leg, type=types[row - row % 3]) for row, leg in enumerate(legs)]
    if seed % 3:
        rules = replace(
            rules, max_flight_min=150, augmented_flight_min=320, augmented_duty_min=rng.choice([500, 900])
        )
    if seed % 7 < 4:
        crews, rules = replace(crews, bases=(Base("A+B"),)), replace(rules, road_min=rng.choice([0, 20, 150]))
    if seed % 5 == 2:
        legs = [replace(leg, days=rng.choice("6712")) for leg in legs]
    return replace(crews, legs=tuple(legs), rules=rules)


def _penalty(crews):
    return crews.rules.deadhead_penalty or (2 * crews.rules.hourly_rate if crews.cost == "money" else 1)


def _minutes(time):
    day = int(time[8:10]) - 1 if "T" in time else 0
    return 1440 * day + 60 * int(time[-5:-3]) + int(time[-2:])


def all_pairings(crews):
    """Each legal pairing as (the legs of its type, its cost, its base, its hours of duty).

    A leg may have one day of the week.
    """
    rules, legs = crews.rules, crews.legs
    leaves = [_minutes(leg.departure) + 1440 * (int(leg.days or 1) - 1) for leg in legs]
    days = [0] if crews.dated else [0, 7] if legs[0].days else range(rules.max_days)
    ordinary = min(
        rules.max_flight_min,
        rules.max_duty_min - rules.debriefing_min - max(rules.briefing_base_min, rules.briefing_away_min),
    )
    takes = [(_minutes(leg.arrival) - start) % 1440 for leg, start in zip(legs, leaves, strict=True)]

    def extend(base, duties):
        """A duty is a list of (leg, when it leaves)."""
        flown, duty = [each for own in duties for each in own], duties[-1]
        last, left = duty[-1]
        spans = [
            own[-1][1] + takes[own[-1][0]] - own[0][1] + rules.debriefing_min
            + (rules.briefing_away_min if order else rules.briefing_base_min)
            for order, own in enumerate(duties)
        ]  # fmt: skip
        away = left + takes[last] + rules.debriefing_min - flown[0][1] + rules.briefing_base_min
        tails = [legs[leg].aircraft for leg, _ in duty]
        is_long = rules.augmented_flight_min and any(takes[leg] > ordinary for leg, _ in duty)
        if (
            spans[-1] > max(rules.max_duty_min, rules.augmented_duty_min if is_long else 0)
            or sum(takes[leg] for leg, _ in duty)
            > (rules.augmented_flight_min if is_long else rules.max_flight_min)
            or len(duty) > rules.max_landings
            or sum(a != b for a, b in itertools.pairwise(tails)) > rules.max_changes
            or len(duties) > (rules.max_duties or math.inf)
            or away > (rules.max_away_min or math.inf)
            or left // 1440 - flown[0][1] // 1440 >= rules.max_days
        ):
            return
        is_home = legs[last].destination in crews.bases[base].codes
        if is_home:
            flight = sum(takes[leg] for leg, _ in flown)
            cost = _cost(crews, len(flown), len(duties), flight, sum(spans), away)
            for type in {legs[leg].type for leg, _ in flown}:
                worked = frozenset(leg for leg, _ in flown if legs[leg].type == type)
                if crews.deadheads or len(worked) == len(flown):
                    yield worked, cost + _penalty(crews) * (len(flown) - len(worked)), base, sum(spans) / 60
        for leg in set(range(len(legs))) - {leg for leg, _ in flown}:
            airports = {legs[leg].origin, legs[last].destination}
            has_road = rules.road_min is not None and any(airports <= set(own.codes) for own in crews.bases)
            road = rules.road_min if has_road and len(airports) > 1 else 0
            for day in days if len(airports) == 1 or has_road else ():
                then = leaves[leg] + 1440 * day
                ground = then - left - takes[last]
                rest = ground - rules.debriefing_min - rules.briefing_away_min
                if rules.min_connection_min + road <= ground <= rules.max_connection_min:
                    yield from extend(base, [*duties[:-1], [*duty, (leg, then)]])
                elif not is_home and rules.min_rest_min + road <= rest <= (rules.max_rest_min or math.inf):
                    yield from extend(base, [*duties, [(leg, then)]])

    return [
        pairing
        for index, base in enumerate(crews.bases)
        for leg in range(len(legs))
        if legs[leg].origin in base.codes
        for pairing in extend(index, [[(leg, leaves[leg])]])
    ]


def _cost(crews, legs, duties, flight, duty, away):
    rules, rests = crews.rules, duties - 1
    briefed = rules.briefing_base_min + rests * rules.briefing_away_min + duties * rules.debriefing_min
    waiting = duty - flight - briefed - (legs - duties) * rules.min_connection_min
    return {
        "idle-ratio": (waiting + away - duty - rests * rules.min_rest_min) / flight,
        "duty-ratio": duty / flight,
        "money": waiting / 60 * rules.hourly_rate + rests * (rules.hotel + rules.meals),
        "us-pay": max(duties * rules.guarantee_min, flight, rules.away_share * away) / 60,
    }[crews.cost]


def best_cover(crews, pairings):
    """The fewest bare legs, and the least cost with so few. It ignores the bases' hours."""
    penalty = _penalty(crews)

    @cache
    def best(wanted, crewed):
        if not wanted:
            return 0, 0.0
        leg = min(wanted)
        bare, cost = best(wanted - {leg}, crewed)
        options = [(bare + 1, cost)]
        for legs, own, _, _ in pairings:
            if leg in legs and legs <= wanted | (crewed if crews.deadheads else set()):
                bare, cost = best(wanted - legs, crewed | legs)
                options.append((bare, cost + own + penalty * len(legs & crewed)))
        return min(options)

    return best(frozenset(range(len(crews.legs))), frozenset())
