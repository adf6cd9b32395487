"""The errors that a user can act on. Each takes a sentence, which may be a `Message`."""

from os import PathLike

from routescope.core.messages import Remedy, plain_text


class RoutescopeError(Exception):
    """Base of every error that is the input's fault and not the program's.

    `code` names the case where it has a name, and `remedy` is the option that would settle it, if any.
    """

    def __init__(self, *args: object) -> None:
        super().__init__(*args)
        self._explain(args[0] if args else "")

    def _explain(self, message: object, prefix: str = "") -> None:
        self.code: str = getattr(message, "code", "")
        self.remedy: Remedy | None = getattr(message, "remedy", None)
        self.plain = prefix + plain_text(message)


class InputError(RoutescopeError):
    """A file, place or option cannot be used. `cause` says why, and `file` and `line` say where, if known."""

    def __init__(self, cause: str, file: str | PathLike[str] | None = None, line: int | None = None) -> None:
        self.cause = cause
        self.file = None if file is None else str(file)
        self.line = line
        where = ", ".join(part for part in (self.file, None if line is None else f"line {line}") if part)
        prefix = f"{where}: " if where else ""
        super().__init__(prefix + cause)
        self._explain(cause, prefix)


class NoAnswerError(RoutescopeError):
    """The input is sound, but has no answer. The message gives the reason."""


class CancelledError(RoutescopeError):
    """The work was cancelled before it had any result."""

    def __init__(self) -> None:
        super().__init__("Cancelled.")
