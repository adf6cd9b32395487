"""The linear programme over known pairings, solved roughly by an augmented Lagrangian.

Each task's row asks for one crew. With `a` the crews that it has, `y` its dual and `s` a stiffness, the row
pulls on its pairings with `y + s (1 - a)`, held between the price of a deadhead and that of no crew. A sweep
moves each pairing's amount towards where these pulls equal its cost, and then the duals towards the pulls.
At rest that is complementary slackness. The duals move smoothly, which suits column generation.
"""

import numpy as np

from routescope.core.compiled import allocation_free

# Slots of `settings`. REWARD lowers the cost of a pairing by its amount, which drives amounts to 0 or 1.
STIFFNESS, LEAST_DUAL, MOST_DUAL, REWARD = range(4)
# Columns of `bases`, whose rows are in units of `HOURS_A_UNIT`.
LEAST, MOST, HOURS_DUAL, WORKED = range(4)
HOURS_A_UNIT = 20.0
_DAMPING = 0.5
_FULL_SWEEPS = 8  # every so many, pairings that are far from use are looked at again


@allocation_free
def sweep(
    offsets: np.ndarray,
    rows: np.ndarray,
    costs: np.ndarray,
    base_of: np.ndarray,
    hours: np.ndarray,
    open_rows: np.ndarray,
    settings: np.ndarray,
    sweeps: int,
    amounts: np.ndarray,
    duals: np.ndarray,
    bases: np.ndarray,
    pulls: np.ndarray,
    reduced: np.ndarray,
) -> None:
    """Improve `amounts` and `duals`, and write the reduced costs. `pulls` is scratch, by row."""
    stiffness, least, most = settings[STIFFNESS], settings[LEAST_DUAL], settings[MOST_DUAL]
    for row in open_rows:
        pulls[row] = duals[row] + stiffness
    for base in range(len(bases)):
        bases[base, WORKED] = 0.0
    for column in range(len(costs)):
        if amounts[column] > 0:
            bases[base_of[column], WORKED] += amounts[column] * hours[column]
            for entry in range(offsets[column], offsets[column + 1]):
                pulls[rows[entry]] -= stiffness * amounts[column]
    for done in range(sweeps):
        is_full = done % _FULL_SWEEPS == 0 or done == sweeps - 1
        for column in range(len(costs)):
            if not is_full and amounts[column] == 0 and reduced[column] > stiffness / 4:
                continue
            begin, end, own = offsets[column], offsets[column + 1], bases[base_of[column]]
            pull = max(own[HOURS_DUAL] + stiffness * (own[LEAST] - own[WORKED]), 0.0)
            pull += min(own[HOURS_DUAL] + stiffness * (own[MOST] - own[WORKED]), 0.0)
            slope = costs[column] - hours[column] * pull - settings[REWARD] * (end - begin) * amounts[column]
            for entry in range(begin, end):
                slope -= min(max(pulls[rows[entry]], least), most)
            reduced[column] = slope
            amount = min(
                max(amounts[column] - slope / (stiffness * (end - begin + hours[column] ** 2)), 0.0), 1.0
            )
            change = amount - amounts[column]
            if change:
                amounts[column] = amount
                own[WORKED] += change * hours[column]
                for entry in range(begin, end):
                    pulls[rows[entry]] -= stiffness * change
        for row in open_rows:
            change = _DAMPING * (min(max(pulls[row], least), most) - duals[row])
            duals[row] += change
            pulls[row] += change
        for own in bases:
            pull = max(own[HOURS_DUAL] + stiffness * (own[LEAST] - own[WORKED]), 0.0)
            pull += min(own[HOURS_DUAL] + stiffness * (own[MOST] - own[WORKED]), 0.0)
            own[HOURS_DUAL] += _DAMPING * (min(max(pull, -most), most) - own[HOURS_DUAL])


@allocation_free
def take_disjoint(
    order: np.ndarray,
    offsets: np.ndarray,
    rows: np.ndarray,
    base_of: np.ndarray,
    hours: np.ndarray,
    wanted: int,
    is_open: np.ndarray,
    hours_left: np.ndarray,
) -> int:
    """Take pairings in this order, while their rows are open and their hours fit, until `wanted` rows close.

    Moves them to the front of `order`, and returns their number.
    """
    taken = 0
    for column in order:
        fits = wanted > 0 and hours[column] <= hours_left[base_of[column]]
        for entry in range(offsets[column], offsets[column + 1]):
            fits = fits and is_open[rows[entry]]
        if fits:
            for entry in range(offsets[column], offsets[column + 1]):
                is_open[rows[entry]] = False
            hours_left[base_of[column]] -= hours[column]
            wanted -= offsets[column + 1] - offsets[column]
            order[taken] = column
            taken += 1
    return taken
