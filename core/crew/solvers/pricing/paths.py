"""The resource-constrained search for pairings of low reduced cost: depth first, best bound first.

No partial pairing is dropped for looking worse than another, which would be unsound for a ratio: the one with
the higher ratio so far may have less flight time, and so gain more from what follows. One is dropped only
when a lower bound on all its completions misses the threshold.
"""

import numpy as np

from routescope.core.compiled import inlined, kernel
from routescope.core.crew.solvers.pricing.completions import UNREACHABLE
from routescope.core.crew.solvers.pricing.duties import (
    ARC,
    EARLIEST,
    LANDINGS,
    LAST,
    LATEST,
    PARENT,
    SHIFT,
    SPAN,
)
from routescope.core.monitor import CANCELLED

# A partial pairing's amounts are the cost's sums, and then these.
FLIGHT, AWAY, DUAL = -3, -2, -1
# The slots of `limits`.
FIRST_SPAN, LATER_SPAN, MOST_AWAY, STEP, WIDEST, DEEPEST, REPEATS = range(7)


@inlined
def _ratio_bound(
    amounts: np.ndarray, values: np.ndarray, start: int, used: int, flights: np.ndarray, ratio: float
) -> float:
    """A lower bound on the reduced cost of every completion, where the cost is a sum over flight time.

    Let S, F and D be the sum, the flight and the duals so far, and s, f and d those of a completion. With
    x = 1 / (F + f), and any number r (`ratio`), the reduced cost is

        (S + s) x - D - d  =  r - D + (S - r F) x + ((s - r f) x - d).

    Only the last term depends on the completion. Its least value over a bucket, g(x), is a minimum of
    straight lines, and so concave. Lane k holds g(1 / flights[k]), and a chord between two lanes lies below
    g. The chords plus (S - r F) x are concave too, so over the bucket's range of x they are lowest at one
    end. The last two lanes hold that range: the least f, and minus the greatest. An r near the true cost
    keeps the lines flat, and the bound tight.
    """
    width = len(flights) + 2
    flown = amounts[FLIGHT]
    excess, best = amounts[0] - ratio * flown, np.inf
    lane = 0
    for bucket in range(used):
        at = start + bucket * width
        shortest = max(flown + values[at + width - 2], flights[0])
        if shortest > flights[-1]:
            continue
        longest = min(flown - values[at + width - 1], flights[-1])
        for end in range(2):
            flight = longest if end else shortest
            while flights[lane + 1] < flight:
                lane += 1
            while flights[lane] > flight:
                lane -= 1
            low, high = flights[lane], flights[lane + 1]
            # In x, the point lies share / flight of the way from lane `low` to lane `high`.
            share = (flight - low) * high / (high - low)
            rise = values[at + lane + 1] - values[at + lane]
            best = min(best, values[at + lane] + (excess + share * rise) / flight)
    return best + ratio - amounts[DUAL]


@inlined
def _sum_bound(amounts: np.ndarray, values: np.ndarray, start: int, mix: np.ndarray) -> float:
    """A lower bound on the reduced cost of every completion, where the cost is the greatest of some sums.

    The greatest sum does not add up along a path, but an average of sums does, and is never above it. Each
    lane is one such average less the duals. So the lane so far, plus its least value over all completions,
    is a bound, and the best lane gives the answer.
    """
    best = -np.inf
    for lane in range(mix.shape[1]):
        value = values[start + lane]
        for column in range(len(amounts)):
            value += amounts[column] * mix[column, lane]
        best = max(best, value)
    return best


@kernel
def search_paths(
    first: int,
    is_home: np.ndarray,
    rests: np.ndarray,
    head: np.ndarray,
    shift: np.ndarray,
    duties_from: np.ndarray,
    duties: np.ndarray,
    limits: np.ndarray,
    arc_amounts: np.ndarray,
    duty_amounts: np.ndarray,
    table: np.ndarray,
    used: np.ndarray,
    mix: np.ndarray,
    flights: np.ndarray,
    ratio: float,
    threshold: float,
    wanted: int,
    keep_best: bool,
    budget: int,
    paths: np.ndarray,
    reduced: np.ndarray,
    signal: np.ndarray,
) -> tuple[int, float, int]:
    """Find pairings that start with leg `first` and whose reduced cost is below `threshold`.

    With `keep_best`, keep the `wanted` best; without, stop at that many, and store as many as `paths` holds.
    Returns their number, a lower bound on whatever was left unexplored, and the steps taken.
    Even levels of the search choose a duty, and odd levels the rest after it.
    """
    legs, days, counts, buckets, width = table.shape[1:]
    values, sizes = table.reshape(-1), used.reshape(-1)
    depth, columns, padding = 2 * limits[DEEPEST], arc_amounts.shape[1], len(head) - 1
    options = np.empty((depth, limits[WIDEST]), np.int64)
    bounds = np.empty((depth, limits[WIDEST]), np.float64)
    amounts = np.empty((depth + 1, columns), np.float64)
    stack = np.empty((5, depth + 1), np.int64)
    open_count, chosen, leg_at, day_at, left_at = stack[0], stack[1], stack[2], stack[3], stack[4]
    held = np.empty(legs, np.int64)  # the level whose duty holds each leg
    for leg in range(legs):
        held[leg] = depth
    for column in range(columns):
        amounts[0, column] = arc_amounts[first, column]
    leg_at[0], day_at[0], left_at[0] = first, 0, counts - 1
    trial = amounts[depth]
    found, steps, level, worst, entering = 0, 0, 0, 0, True
    while level >= 0:
        resting = level % 2
        leg, day = leg_at[level], day_at[level]
        if entering:
            entering, count = False, 0
            offsets, added = (rests, arc_amounts) if resting else (duties_from, duty_amounts)
            left = left_at[level] - resting * limits[STEP]
            span = limits[LATER_SPAN if level else FIRST_SPAN]
            steps += offsets[leg + 1] - offsets[leg] + 1
            for way in range(offsets[leg], offsets[leg + 1]):
                if resting:
                    to, then = head[way], day + shift[way]
                    if then < 0 or then >= days or held[to] < level:
                        continue
                else:
                    to, then = duties[way, LAST], day + duties[way, SHIFT]
                    if duties[way, SPAN] > span or day + duties[way, EARLIEST] < 0:
                        continue
                    if day + duties[way, LATEST] >= days:
                        continue
                state = (((1 - resting) * legs + to) * days + then) * counts + left
                if sizes[state] == 0 or added[way, DUAL] < -UNREACHABLE:
                    continue
                part = -1 if resting else way
                while part >= 0 and held[duties[part, LAST]] >= level:
                    part = duties[part, PARENT]
                for column in range(columns):
                    trial[column] = amounts[level, column] + added[way, column]
                if part >= 0 or trial[AWAY] > limits[MOST_AWAY]:
                    continue
                start = state * buckets * width
                if not resting and is_home[to]:
                    bound = trial[0]
                    for column in range(1, columns - 3):
                        bound = max(bound, trial[column])
                    bound = (bound / trial[FLIGHT] if len(flights) else bound) - trial[DUAL]
                elif level + 2 - resting >= depth:
                    continue
                elif threshold == np.inf and not keep_best:
                    bound = 0.0
                elif len(flights):
                    bound = _ratio_bound(trial, values, start, sizes[state], flights, ratio)
                else:
                    bound = _sum_bound(trial, values, start, mix)
                if bound < threshold:
                    options[level, count], bounds[level, count] = way, bound
                    count += 1
            open_count[level] = count
        elif not resting:
            part = chosen[level]
            while part >= 0:
                held[duties[part, LAST]] = depth
                part = duties[part, PARENT]

        pick = open_count[level] - 1
        if keep_best:
            for option in range(pick):
                if bounds[level, option] < bounds[level, pick]:
                    pick = option
        if pick < 0 or bounds[level, pick] >= threshold:
            level -= 1
            continue
        if steps > budget or signal[CANCELLED] or (found == wanted and not keep_best):
            floor = np.inf
            for above in range(level + 1):
                for option in range(open_count[above]):
                    floor = min(floor, bounds[above, option])
            return found, floor, steps
        way, bound = options[level, pick], bounds[level, pick]
        last = open_count[level] = open_count[level] - 1
        options[level, pick], bounds[level, pick] = options[level, last], bounds[level, last]
        chosen[level] = way
        steps += 1

        if resting or not is_home[duties[way, LAST]]:
            part = -1 if resting else way
            while part >= 0:
                held[duties[part, LAST]] = depth if limits[REPEATS] else level
                part = duties[part, PARENT]
            added = arc_amounts if resting else duty_amounts
            for column in range(columns):
                amounts[level + 1, column] = amounts[level, column] + added[way, column]
            leg_at[level + 1] = head[way] if resting else duties[way, LAST]
            day_at[level + 1] = day + (shift[way] if resting else duties[way, SHIFT])
            left_at[level + 1] = left_at[level] - resting * limits[STEP]
            level += 1
            entering = True
            continue

        slot = found if found < wanted else worst
        found = min(found + 1, wanted)
        if slot < len(paths):
            reduced[slot] = bound
            _write_path(first, chosen, level, duties, padding, paths[slot])
        if keep_best and found == wanted:
            for other in range(wanted):
                if reduced[other] > reduced[worst]:
                    worst = other
            threshold = reduced[worst]
    return found, np.inf, steps


@inlined
def _write_path(
    first: int, chosen: np.ndarray, level: int, duties: np.ndarray, padding: int, path: np.ndarray
) -> None:
    size = 0
    for at in range(0, level + 1, 2):
        path[size] = chosen[at - 1] if at else first
        part, end = chosen[at], size + duties[chosen[at], LANDINGS]
        for index in range(end - 1, size, -1):
            path[index] = duties[part, ARC]
            part = duties[part, PARENT]
        size = end
    for index in range(size, len(path)):
        path[index] = padding
