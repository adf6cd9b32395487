"""What each kind of line may set. A field is a column of numbers: colours are RGBA, texts are numbered."""

import math
from collections.abc import Callable
from enum import Enum, auto
from functools import lru_cache
from typing import Any

VERSION = 1
MOST_LETTERS = 1000
MOST_BENDS = 2000
_LARGEST = 1e15  # of a position or a size


class Type(Enum):
    LENGTH = auto()
    NUMBER = auto()
    FLAG = auto()
    COLOUR = auto()
    TEXT = auto()
    PATH = auto()
    POINTS = auto()
    VERTEX = auto()


_ITEM = {
    "colour": Type.COLOUR,
    "label": Type.TEXT,
    "label_colour": Type.COLOUR,
    "label_size": Type.LENGTH,
    "visible": Type.FLAG,
}
FIELDS: dict[str, dict[str, Type]] = {
    "vertex": _ITEM
    | dict.fromkeys(("x", "y", "size", "outline"), Type.LENGTH)
    | {"outline_colour": Type.COLOUR, "icon": Type.PATH},
    "edge": _ITEM
    | {"from": Type.VERTEX, "to": Type.VERTEX, "thickness": Type.LENGTH, "through": Type.POINTS}
    | dict.fromkeys(("directed", "dashed", "curved"), Type.FLAG)
    | dict.fromkeys(("weight", "flow"), Type.NUMBER),
    "view": dict.fromkeys(("x", "y", "scale"), Type.LENGTH)
    | dict.fromkeys(("vertices", "edges", "vertex_labels", "edge_labels", "pixel_sizes", "y_up"), Type.FLAG),
    "background": {"colour": Type.COLOUR, "image": Type.PATH, "map": Type.PATH}
    | dict.fromkeys(("x", "y", "scale_x", "scale_y", "alpha"), Type.LENGTH),
    "caption": {"text": Type.TEXT},
}
SETTINGS = ("view", "background", "caption")  # each has the row of its place here
EXISTS = 0  # the column that says whether a vertex or an edge is there
COLUMNS = {op: {key: column for column, key in enumerate(keys, 1)} for op, keys in FIELDS.items()}
WIDTH = 1 + max(map(len, FIELDS.values()))
UNSET = math.nan


def length(value: Any) -> float:
    if type(value) not in (int, float) or not -_LARGEST < value < _LARGEST:
        raise ValueError(f"a number between -{_LARGEST:g} and {_LARGEST:g}")
    return value


def number(value: Any) -> float:
    if type(value) not in (int, float) or not abs(value) < 1e308:
        raise ValueError("a number")
    return value


def flag(value: Any) -> float:
    if type(value) is not bool:
        raise ValueError("true or false")
    return value


def colour(value: Any) -> float:
    """0xRRGGBBAA, of a web colour's name or of hexadecimal digits."""
    if type(value) is not str or (packed := _packed(value)) is None:
        raise ValueError('a colour, such as "red", "#ff8800" or "#ff880080"')
    return packed


@lru_cache(4096)
def _packed(name: str) -> int | None:
    from PIL.ImageColor import getrgb

    try:
        return int.from_bytes(bytes((*getrgb(name.replace("_", "").replace(" ", "")), 255)[:4]))
    except ValueError:
        return None


def text(value: Any) -> str:
    if type(value) not in (str, int, float) or len(written := str(value)) > MOST_LETTERS:
        raise ValueError(f"a text of at most {MOST_LETTERS:,} letters")
    return written


def points(value: Any) -> tuple[tuple[float, float], ...]:
    try:
        if len(value) <= MOST_BENDS:
            return tuple((length(x), length(y)) for x, y in value)
    except (TypeError, ValueError):
        pass
    raise ValueError(f"a list of at most {MOST_BENDS:,} pairs [x, y]")


PLAIN: dict[Type, Callable[[Any], float]] = {
    Type.LENGTH: length,
    Type.NUMBER: number,
    Type.FLAG: flag,
    Type.COLOUR: colour,
}
