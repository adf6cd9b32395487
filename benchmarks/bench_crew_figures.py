"""Crews: known figures, and the default rules.

The first rows count the legal pairings, and solve the relaxation and the problem by `auto` with seed 0, under
the `thesis` rules. The peer column has the thesis's figures, recomputed by full enumeration where that is
possible. The last rows are under the `brazil` rules, whose pairings of six days are far more numerous. The
optimum of 733_92 under the idle ratio is in [Crews](crew.md).
"""

from collections.abc import Iterator

from crew_timetables import all_pairings, solve, timetable

from harness import Figure

_KNOWN = (
    ("73H_26", "idle-ratio", 180, 6.9522, 6.9522),
    ("738_48", "idle-ratio", 66_411, 6.4299, 6.4363),
    ("733_92", "idle-ratio", 1_023_818, 6.4238, None),
    ("73H_26", "duty-ratio", 180, 5.6962, 5.6962),
    ("738_48", "duty-ratio", 19_757, 6.2305, 6.2305),
    ("733_92", "duty-ratio", 230_476, 10.6947, None),
    ("cgh_sdu_62", "duty-ratio", 77_519, 10.0455, 10.1043),
)


def figures() -> Iterator[Figure]:
    for name, cost, count, relaxation, optimum in _KNOWN:
        crews = timetable(name, cost)
        plan = solve(crews, 30 if optimum else 5).plan
        ours = _text(
            len(all_pairings(crews)[1]), plan.relaxation, plan.cost if optimum and plan.optimal else None
        )
        known = _text(count, relaxation, optimum)
        yield Figure(
            f"{name}, {cost}: pairings, relaxation{', optimum' * bool(optimum)}",
            ours,
            known,
            "The same",
            ours == known,
        )
    relaxation = solve(timetable("73G_340", "duty-ratio"), 40, "column-generation").plan.relaxation
    is_met = relaxation is not None and relaxation <= 42.744
    yield Figure("73G_340, duty-ratio: relaxation", _text(None, relaxation), "42.744", "At most that", is_met)

    for name, cost, limit_s in (
        ("738_48", "idle-ratio", 20),
        ("733_92", "idle-ratio", 20),
        ("733_92", "money", 20),
        ("73G_340", "idle-ratio", 60),
    ):
        plan, _, seconds = solve(timetable(name, cost, "brazil"), limit_s)
        proof = "proven" if plan.optimal else "no bound" if plan.gap is None else f"gap {plan.gap:.1%}"
        yield Figure(f"{name}, {cost}, `brazil`", f"{plan.cost:,.3f}, {proof}, after {seconds:.1f} s")


def _text(count: int | None, *values: float | None) -> str:
    counted = [] if count is None else [f"{count:,}"]
    return "; ".join(counted + [f"{value:.4f}" for value in values if value is not None])
