"""Keys of a project file that this version does not know. They are named, and go back into the file."""

from collections.abc import Iterator
from typing import Any


class UnknownKeys:
    """Found by comparing the file's content with what was understood of it."""

    def __init__(self, content: dict[str, Any], understood: dict[str, Any]) -> None:
        self._content, self._understood = content, understood
        self.names = list(dict.fromkeys(name[1:] for name in _names(content, understood, "")))

    def restore(self, content: dict[str, Any]) -> None:
        """Put them back into the content that is about to be saved, wherever their owner still is."""
        _restore(content, self._content, self._understood)


def _names(read: Any, understood: Any, where: str) -> Iterator[str]:
    if read == understood:
        return
    if isinstance(read, dict) and isinstance(understood, dict):
        for key, value in read.items():
            if key in understood:
                yield from _names(value, understood[key], f"{where}.{key}")
            else:
                yield f"{where}.{key}"
    elif isinstance(read, list) and isinstance(understood, list):
        for pair in zip(read, understood, strict=False):
            yield from _names(*pair, f"{where}[]")


def _restore(new: Any, read: Any, understood: Any) -> None:
    if all(isinstance(each, dict) for each in (new, read, understood)):
        for key, value in read.items():
            if key not in understood:
                new.setdefault(key, value)
            elif key in new and value != understood[key]:
                _restore(new[key], value, understood[key])
    elif all(isinstance(each, list) for each in (new, read, understood)):
        # Rows may have moved. One that was edited is known by its place, if none came or went.
        places: dict[str, list[int]] = {}
        for place, row in enumerate(new):
            places.setdefault(repr(row), []).append(place)
        for place, (row, known) in enumerate(zip(read, understood, strict=False)):
            if same := places.get(repr(known)):
                _restore(new[same.pop(0)], row, known)
            elif len(new) == len(understood) and new[place] not in understood:
                _restore(new[place], row, known)
