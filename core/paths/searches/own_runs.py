"""A user's own algorithm, and the record of one run of it."""

import inspect
import traceback
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from routescope.core.errors import InputError
from routescope.core.paths.query import Steps
from routescope.core.paths.trace import Trace

_MOST_FRAMES = 6


class AlgorithmError(InputError):
    """A user's search raised an exception, or its answer is wrong. `trace` has its recorded steps."""

    trace: Trace | None = None


@dataclass(frozen=True)
class OwnAlgorithm:
    """What `add_algorithm` was given, with the source as it then stood."""

    name: str
    function: Callable[..., Any]
    options: dict[str, Any]
    file: str = ""
    lines: tuple[str, ...] = ()  # of the whole file
    span: range = range(0)  # the numbers of the function's own lines

    @classmethod
    def of(cls, name: str, function: Callable[..., Any], **options: Any) -> "OwnAlgorithm":
        inner = inspect.unwrap(getattr(function, "func", function))
        file = getattr(getattr(inner, "__code__", None), "co_filename", "")
        try:
            lines, (own, first) = inspect.findsource(inner)[0], inspect.getsourcelines(inner)
        except (OSError, TypeError):  # it was typed at a prompt, or is not written in Python
            return cls(name, function, options, file)
        source = tuple(line.rstrip().expandtabs(4) for line in lines)
        return cls(name, function, options, file, source, range(first, first + len(own)))


class Call(NamedTuple):
    """Of one of the methods of `Search` that make a step."""

    kind: Literal["settle", "label", "say"]
    line: int
    text: str
    vertex: int | None = None
    parent: int | None = None
    backward: bool = False
    value: float = 0.0


@dataclass
class Run:
    algorithm: OwnAlgorithm
    calls: list[Call] = field(default_factory=list)
    is_cut_short: bool = False  # it made more calls than are kept
    has_estimated: bool = False
    path: list[int] | None = None
    fault: str = ""  # what is wrong with its answer
    traceback: str = ""
    last_line: int = 0  # where it returned or raised


@dataclass(frozen=True)
class OwnSteps(Steps):
    run: Run | None = None


def blame(culprit: str, error: BaseException, file: str) -> AlgorithmError:
    """An exception in a user's code, at the last line of their file that it passed."""
    frames = _own_frames(error, file)
    what = ": ".join(filter(None, (type(error).__name__, str(error).rstrip("."))))
    return AlgorithmError(f"{culprit} raised {what}.", file or None, frames[-1].lineno if frames else None)


def own_traceback(error: BaseException, file: str) -> str:
    """Only the user's own frames."""
    frames = [f"line {each.lineno}, in {each.name}\n  {each.line}" for each in _own_frames(error, file)]
    last = traceback.format_exception_only(error)[-1].strip()
    return "\n".join(["Traceback (most recent call last):", *frames[-_MOST_FRAMES:], last])


def _own_frames(error: BaseException, file: str) -> list[traceback.FrameSummary]:
    return [frame for frame in traceback.extract_tb(error.__traceback__) if frame.filename == file]
