"""The curves of a textbook's drawing: edges between the same two vertices fan out, and loops are round."""

from collections import defaultdict

import numpy as np

from routescope.core.graph.pieces import Bends

_MOST_CURVED = 3000  # links; more are too dense for curves to help
_ALONG = np.linspace(0, 1, 26)[1:-1, None]


def curves(
    x: np.ndarray, y: np.ndarray, tails: np.ndarray, heads: np.ndarray, has_streets: bool = False
) -> Bends | None:
    """The bends of the links from `tails` to `heads`, or None if all are straight.

    If it `has_streets`, a link and its opposite are one street, and stay together.
    """
    if not 0 < len(tails) <= _MOST_CURVED:
        return None
    places = np.column_stack([x, y])
    steps = places[heads] - places[tails]
    lengths = np.hypot(*steps.T)
    usual = float(np.median(lengths[lengths > 0])) if lengths.any() else float(np.ptp(places)) or 1.0
    bundles = defaultdict(list)
    for link, ends in enumerate(zip(tails.tolist(), heads.tolist(), strict=True)):
        bundles[min(ends), max(ends)].append(link)
    lines = [np.zeros((0, 2))] * len(tails)
    for (one, other), links in bundles.items():
        if has_streets and len(links) == 2 and tails[links[0]] != tails[links[1]]:
            continue
        for rank, link in enumerate(links):
            if one == other:
                away = np.vstack([steps[tails == one], -steps[heads == one]])
                direction = _widest_gap(np.arctan2(*away[away.any(axis=1)].T[::-1]))
                lines[link] = _loop(places[one], direction, usual * (0.15 + 0.07 * rank))
            elif bulge := (rank - (len(links) - 1) / 2) * min(0.24, 1.2 / len(links)):
                across = (places[other] - places[one])[::-1] * (1, -1)
                bow = 4 * _ALONG * (1 - _ALONG) * bulge * across
                lines[link] = places[tails[link]] + _ALONG * steps[link] + bow
    return Bends.of(lines) if any(len(line) for line in lines) else None


def _widest_gap(angles: np.ndarray) -> float:
    """The middle of the widest gap between some directions."""
    if not len(angles):
        return np.pi / 2
    around = np.r_[np.sort(angles), angles.min() + 2 * np.pi]
    widest = int(np.diff(around).argmax())
    return float(around[widest : widest + 2].mean())


def _loop(place: np.ndarray, direction: float, radius: float) -> np.ndarray:
    turned = direction + np.pi + 2 * np.pi * _ALONG
    rim = np.hstack([np.cos(turned) + np.cos(direction), np.sin(turned) + np.sin(direction)])
    return place + radius * rim
