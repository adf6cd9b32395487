"""The random generator of all kernels: Knuth's 64-bit linear congruential one.

Its state is one int64 that the caller keeps, so a seed gives the same plan on any thread. The high bits
are the random ones.
"""

import numpy as np

from routescope.core.compiled import inlined


@inlined
def advance(state: int) -> int:
    """The next state, for a loop that keeps it in a register."""
    # Unsigned, as the compiler takes signed numbers never to overflow, and would predict the sign from that.
    wrapped = np.uint64(state) * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return np.int64(wrapped)  # type: ignore[return-value]


@inlined
def uniform(states: np.ndarray, slot: int) -> float:
    """A number strictly between 0 and 1, from the state in `states[slot]`."""
    states[slot] = advance(states[slot])
    return ((states[slot] >> 12 & 0xFFFFFFFFFFFFF) + 0.5) / 2.0**52


@inlined
def below(states: np.ndarray, slot: int, limit: int) -> int:
    """A whole number from 0 to `limit` - 1, from the state in `states[slot]`."""
    states[slot] = advance(states[slot])
    return (states[slot] >> 33 & 0x7FFFFFFF) * limit >> 31
