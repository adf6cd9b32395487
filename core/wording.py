"""Quantities as people read them."""


def count(number: int, singular: str, plural: str | None = None) -> str:
    """`count(2, "vertex", "vertices")` is "2 vertices"."""
    return f"{number:,} {singular if number == 1 else plural or singular + 's'}"


def number(value: float, decimals: int = 12) -> str:
    """A plain number without the noise of rounding: 1.51, -4, 250000. A small one keeps three digits."""
    value = round(value, 12) + 0.0
    return f"{round(value, decimals):.13g}" if abs(value) >= 1 or decimals >= 12 else f"{value:.3g}"


def distance(metres: float) -> str:
    if round(metres) < 1000:
        return f"{metres:.0f} m"
    decimals = 2 if metres < 9_995 else 1 if metres < 99_950 else 0
    return f"{metres / 1000:,.{decimals}f} km"


def duration(seconds: float) -> str:
    if round(seconds) < 60:
        return f"{seconds:.0f} s"
    hours, minutes = divmod(round(seconds / 60), 60)
    return f"{hours} h {minutes:02d} min" if hours else f"{minutes} min"


def elapsed(seconds: float) -> str:
    """A computing time."""
    if seconds < 1e-3:
        return f"{seconds * 1e6:.0f} µs"
    return f"{seconds * 1e3:.1f} ms" if seconds < 1 else f"{seconds:.2f} s"


def listing(items: list[str], most: int = 5) -> str:
    """The first few items, and how many more there are."""
    shown = ", ".join(items[:most])
    return shown if len(items) <= most else f"{shown} and {len(items) - most:,} more"
