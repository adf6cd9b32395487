"""The one encoder, for printed JSON, project files and recovery copies."""

from typing import Any

import msgspec
import numpy as np


def _simplified(value: object) -> object:
    if isinstance(value, np.generic | np.ndarray):
        return value.tolist()
    if isinstance(value, str):
        return str.__str__(value)[:]
    raise TypeError(f"a {type(value).__name__} cannot be written as JSON")


_ENCODER = msgspec.json.Encoder(enc_hook=_simplified)


def dumps(value: object) -> bytes:
    """UTF-8 JSON of dataclasses, containers and NumPy's values. A number that is not finite becomes null."""
    return _ENCODER.encode(value)


def to_plain(value: object) -> Any:
    """The value as it reads back: dicts, lists, strings, numbers and None."""
    return msgspec.json.decode(dumps(value))
