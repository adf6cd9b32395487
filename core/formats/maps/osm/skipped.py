"""Counts what an import could not use, for its warnings."""

from collections import defaultdict

from routescope.core import wording


class Skipped:
    def __init__(self) -> None:
        self._cases: dict[tuple[str, str], list[str]] = defaultdict(list)

    def add(self, thing: str, fate: str, example: str) -> None:
        """For instance "turn restriction", "skipped as malformed" and "relation 7"."""
        self._cases[thing, fate].append(example[:60])

    def update(self, other: "Skipped") -> None:
        for case, examples in other._cases.items():
            self._cases[case] += examples

    @property
    def warnings(self) -> list[str]:
        return [
            f"{wording.count(len(cases), thing)} {fate} ({wording.listing(list(dict.fromkeys(cases)), 2)})."
            for (thing, fate), cases in self._cases.items()
        ]
