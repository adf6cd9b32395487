"""Every colour, named by its role, in a light and a dark theme. Hues are safe for colour-blind eyes."""

from dataclasses import dataclass
from functools import lru_cache


@dataclass(frozen=True)
class Theme:
    is_dark: bool
    # The window.
    panel: str
    surface: str
    hover: str
    border: str
    text: str
    muted: str
    faint: str
    accent: str
    accent_soft: str
    accent_text: str
    good: str
    warning: str
    warning_soft: str
    danger: str
    danger_soft: str
    # The map, which is quiet.
    land: str
    water: str
    wood: str
    park: str
    sand: str
    square: str
    building: str
    building_edge: str
    country_border: str
    railway: str
    path: str
    thin_road: str
    road: str
    road_casing: str
    main_road: str
    main_road_casing: str
    motorway: str
    motorway_casing: str
    air_link: str
    air_lane: str  # where many links run together
    space: str  # around the globe
    atmosphere: str
    wall: str
    mud: str  # a grid's costliest ground
    label: str
    halo: str
    # States of vertices and edges.
    working: str
    weather: str
    cut_off: str
    car_park: str
    closed: str
    # Results, which are loud.
    route: str
    route_casing: str
    alternative: str
    start: str
    goal: str
    forward: str
    backward: str
    glow: str  # around what a search has just reached
    highlight: str
    series: tuple[str, ...]  # tell vans, pairings or methods apart
    ramp: tuple[str, ...]  # from little to much

    def of_series(self, index: int) -> str:
        return self.series[index % len(self.series)]

    def on_ramp(self, share: float) -> str:
        position = min(max(share, 0.0), 1.0) * (len(self.ramp) - 1)
        below = min(int(position), len(self.ramp) - 2)
        return mix(self.ramp[below], self.ramp[below + 1], position - below)


LIGHT = Theme(
    is_dark=False,
    panel="#ffffff", surface="#f3f5f8", hover="#e9edf3", border="#dde2ea", text="#18212f", muted="#5d6879",
    faint="#9aa3b2", accent="#2360e8", accent_soft="#e6eefe", accent_text="#1a4fc4", good="#08795b",
    warning="#92590a", warning_soft="#fdf3dc", danger="#bb2d22", danger_soft="#fdebe9",
    land="#f1f0eb", water="#c3dcec", wood="#cfe2c6", park="#dbe9d0", sand="#f1e9cf", square="#e9e8e4",
    building="#e3e0d8", building_edge="#d6d2c8", country_border="#c5c0b8", railway="#c4c2c4",
    path="#c3bdb0", thin_road="#b4b3b0", road="#ffffff", road_casing="#cfccc4", main_road="#fdf2cf",
    main_road_casing="#dcc88f", motorway="#fbd9a0", motorway_casing="#d9ab62", air_link="#7488b4",
    air_lane="#2b3f7e", space="#f7f9fc", atmosphere="#8fbfe8", wall="#4a5366", mud="#b08a45",
    label="#4b5260", halo="#fbfbf8",
    working="#78859b", weather="#0f8fd0", cut_off="#dd7a1c", car_park="#6a5acd", closed="#d12f3f",
    route="#2360e8", route_casing="#ffffff", alternative="#8fa9dc", start="#089068", goal="#d6336c",
    forward="#0f9fae", backward="#d9602e", glow="#ffc21a", highlight="#ffb300",
    series=(
        "#2360e8", "#e0690b", "#089068", "#c23d94", "#1b9fd0", "#7a55d1", "#b58900", "#c9372c", "#55708f",
        "#6b9e1f",
    ),
    ramp=("#dcb51b", "#4db36a", "#1f8f96", "#35589a", "#4b1670"),
)  # fmt: skip

DARK = Theme(
    is_dark=True,
    panel="#1a1f29", surface="#242b38", hover="#2e3747", border="#333c4d", text="#e9edf4", muted="#9da8ba",
    faint="#657086", accent="#3f7bf5", accent_soft="#22345a", accent_text="#9dbfff", good="#4cd0a5",
    warning="#f0be62", warning_soft="#3a311d", danger="#ff9187", danger_soft="#432628",
    land="#171c25", water="#0d2338", wood="#162822", park="#182a24", sand="#26261f", square="#1d222c",
    building="#212733", building_edge="#2a3140", country_border="#3b4456", railway="#383f4e",
    path="#414959", thin_road="#465166", road="#394356", road_casing="#12161d", main_road="#515a6b",
    main_road_casing="#12161d", motorway="#766a52", motorway_casing="#12161d", air_link="#5a7fc0",
    air_lane="#cfe2ff", space="#070a12", atmosphere="#3f8fe8", wall="#687590", mud="#8a6a30",
    label="#aeb8c9", halo="#141820",
    working="#8493ad", weather="#56bdf2", cut_off="#ee9a45", car_park="#8f80ee", closed="#ff6070",
    route="#5b9bff", route_casing="#0b1120", alternative="#55709f", start="#14a87c", goal="#ea4c83",
    forward="#1cb0bf", backward="#e8834f", glow="#fff1b8", highlight="#ffc53d",
    series=(
        "#5b9bff", "#f58a33", "#22bd8e", "#e56bbb", "#4cc4ee", "#a487f0", "#dcb320", "#f2685c", "#8ba3c2",
        "#93c83f",
    ),
    ramp=("#6a55b5", "#3f7fc4", "#25ab9f", "#7ed45f", "#fbe338"),
)  # fmt: skip

# GraphViewer's own colours.
CLASSIC = {"working": "#e0302a", "weather": "#2456f0", "cut_off": "#1fa43a"}

_current = LIGHT


def current() -> Theme:
    return _current


def set_current(theme: Theme) -> None:
    global _current
    _current = theme


@lru_cache(4096)
def mix(one: str, other: str, share: float) -> str:
    """The colour that is `share` of the way from one to the other."""
    channels = zip(bytes.fromhex(one[1:]), bytes.fromhex(other[1:]), strict=True)
    return "#" + bytes(round(a + (b - a) * share) for a, b in channels).hex()


def luminance(colour: str) -> float:
    red, green, blue = ((channel / 255) ** 2.2 for channel in bytes.fromhex(colour[1:]))
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue


def contrast(one: str, other: str) -> float:
    """From 1 to 21, as the guidelines for the web measure it."""
    dark, light = sorted((luminance(one), luminance(other)))
    return (light + 0.05) / (dark + 0.05)


@lru_cache(4096)
def ink_on(colour: str) -> str:
    """Black or white, whichever reads better on a colour."""
    return "#10151d" if luminance(colour) > 0.34 else "#ffffff"
