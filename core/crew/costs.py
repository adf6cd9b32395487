"""What a pairing costs. A new cost is a subclass of `Cost` and a line in `COSTS`."""

from typing import NamedTuple

from routescope.core.crew.rules import Rules


class Totals(NamedTuple):
    """What adds up along a pairing. Times are in minutes."""

    flight: float = 0
    duty: float = 0
    waiting: float = 0  # connections, beyond the shortest allowed
    spare_rest: float = 0  # rests, beyond the shortest allowed
    away: float = 0
    duties: float = 0
    rests: float = 0


class Cost:
    """The greatest of some weighted sums of a pairing's totals; with `per_flight`, over its flight minutes.

    Pricing derives its bounds from this form, so it is exact for every subclass. No weight may be negative.
    """

    title: str
    explanation: str
    meaning = ""  # of a plan's total, in a few words
    per_flight = False
    least = 0.0  # no pairing costs less
    decimals = 4

    def sums(self, rules: Rules) -> list[Totals]:
        """The weights of each sum."""
        raise NotImplementedError

    def usual_penalty(self, rules: Rules) -> float:
        return 1.0

    def penalty(self, rules: Rules) -> float:
        """What a deadhead adds."""
        return self.usual_penalty(rules) if rules.deadhead_penalty is None else rules.deadhead_penalty

    def of(self, totals: Totals, rules: Rules) -> float:
        greatest = max(sum(a * b for a, b in zip(row, totals, strict=True)) for row in self.sums(rules))
        return greatest / totals.flight if self.per_flight else greatest

    def text(self, value: float) -> str:
        return f"{value:,.{self.decimals}f}"


class IdleRatio(Cost):
    title = "Idle ratio"
    explanation = "Each pairing's connections and rests beyond the shortest allowed, over its flight time."
    meaning = "Idle hours per hour of flight, summed over the pairings."
    per_flight = True

    def sums(self, rules: Rules) -> list[Totals]:
        return [Totals(waiting=1, spare_rest=1)]


class DutyRatio(Cost):
    title = "Duty ratio"
    explanation = "Each pairing's duty time over its flight time."
    per_flight = True
    meaning = "Hours of duty per hour of flight, summed over the pairings."
    least = 1.0

    def sums(self, rules: Rules) -> list[Totals]:
        return [Totals(duty=1)]


class Money(Cost):
    title = "Money"
    explanation = "The hourly rate for waiting on duty, plus hotel and meals for each rest."
    meaning = "For waiting, hotels and meals."
    decimals = 2

    def sums(self, rules: Rules) -> list[Totals]:
        return [Totals(waiting=rules.hourly_rate / 60, rests=rules.hotel + rules.meals)]

    def usual_penalty(self, rules: Rules) -> float:
        return 2 * rules.hourly_rate


class UsPay(Cost):
    title = "US pay"
    explanation = "Hours paid: the greatest of the duties' guarantees, flight time and a share of time away."
    meaning = "In hours paid."
    decimals = 2

    def sums(self, rules: Rules) -> list[Totals]:
        return [
            Totals(duties=rules.guarantee_min / 60),
            Totals(flight=1 / 60),
            Totals(away=rules.away_share / 60),
        ]


COSTS: dict[str, Cost] = {
    "idle-ratio": IdleRatio(),
    "duty-ratio": DutyRatio(),
    "money": Money(),
    "us-pay": UsPay(),
}
