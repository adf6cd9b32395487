"""Lower bounds on the rest of a pairing, by dynamic programming backwards in time.

A state is a leg, its day and the duties left. The rule that no leg comes twice is relaxed. Completions are
kept apart by their flight time, in buckets. Each bucket holds the least value of several linear functions,
its lanes. pricer.py chooses the lanes, and paths.py turns them into a bound.
"""

import numpy as np

from routescope.core.compiled import kernel
from routescope.core.monitor import CANCELLED

# An arc with this dual is closed. Sums of them stay finite, and far below any real dual.
CLOSED = -1e30
UNREACHABLE = 1e20
# The columns of a bundle: duties that differ only in their inner legs.
LAST, SHIFT, BUCKET = range(3)


@kernel
def bundle_lanes(bundle_of: np.ndarray, sums: np.ndarray, mix: np.ndarray, lanes: np.ndarray) -> None:
    """The least value in each lane of each bundle's open duties. The dual is the last of the sums."""
    flat = lanes.reshape(-1)
    for index in range(len(flat)):
        flat[index] = np.inf
    for duty in range(len(bundle_of)):
        bundle = bundle_of[duty]
        if bundle < 0 or sums[duty, -1] < -UNREACHABLE:
            continue
        for lane in range(mix.shape[1]):
            value = 0.0
            for column in range(mix.shape[0]):
                value += sums[duty, column] * mix[column, lane]
            lanes[bundle, lane] = min(lanes[bundle, lane], value)


@kernel
def fill_completions(
    order: np.ndarray,
    is_home: np.ndarray,
    rests: np.ndarray,
    head: np.ndarray,
    shift: np.ndarray,
    arc_lanes: np.ndarray,
    bundles_from: np.ndarray,
    bundles: np.ndarray,
    lanes: np.ndarray,
    step: int,
    values: np.ndarray,
    used: np.ndarray,
    signal: np.ndarray,
) -> None:
    """Fill `values[phase, leg, day, duties left, bucket, lane]`, and in `used` how many buckets count.

    In phase 0 the leg has begun a duty, and in phase 1 it has ended one. `step` is 1 if duties count, or 0.
    """
    days, counts, buckets, width = values.shape[2:]
    flat, sizes = values.reshape(-1), used.reshape(-1)
    legs = values.shape[1]
    for node in order:
        if signal[CANCELLED]:
            return
        leg, day = node // days, node % days
        for phase in range(1, -1, -1):
            for left in range(counts):
                state = ((phase * legs + leg) * days + day) * counts + left
                own = flat[state * buckets * width : (state + 1) * buckets * width]
                for index in range(len(own)):
                    own[index] = np.inf
                size = 0
                if phase == 1 and is_home[leg]:
                    for lane in range(width):
                        own[lane] = 0.0
                    sizes[state] = 1
                    continue
                offsets = rests if phase == 1 else bundles_from
                for way in range(offsets[leg], offsets[leg + 1]):
                    if phase == 1:
                        to, then, remain, lift = head[way], day + shift[way], left - step, 0
                        added = arc_lanes[way]
                    else:
                        to, then, remain = bundles[way, LAST], day + bundles[way, SHIFT], left
                        lift = bundles[way, BUCKET]
                        added = lanes[way]
                    if then < 0 or then >= days or remain < 0 or added[0] > UNREACHABLE:
                        continue
                    source = (((1 - phase) * legs + to) * days + then) * counts + remain
                    for bucket in range(sizes[source]):
                        start = np.uint64((source * buckets + bucket) * width)
                        if flat[start] > UNREACHABLE:
                            continue
                        target = min(bucket + lift, buckets - 1)
                        size = max(size, target + 1)
                        into = np.uint64(target * width)
                        for slot in range(np.uint64(width)):
                            own[into + slot] = min(own[into + slot], flat[start + slot] + added[slot])
                sizes[state] = size
