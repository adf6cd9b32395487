"""Messages as data: a code, its parameters, and the remedy that would settle it."""

from dataclasses import dataclass
from typing import Any, Self


@dataclass(frozen=True)
class Remedy:
    """An option that would settle a message. The command shows it as a flag, and the window as a button."""

    option: str  # as the Python API spells it: "date_order"
    value: str = ""  # empty where the user must choose one
    advice: str = " (or give {flag})"  # its words in the full sentence; it may use the message's parameters

    @property
    def flag(self) -> str:
        return "--" + self.option.replace("_", "-")


class Message(str):
    """A sentence that keeps what it was made of, so that no code has to look inside it.

    As text it is the full sentence, with the remedy's advice at `{remedy}` in the template. `plain` is
    the sentence without that advice. Users' text belongs in the parameters, never in the template.
    """

    code: str
    template: str
    remedy: Remedy | None
    parameters: dict[str, Any]

    def __new__(cls, code: str, template: str, remedy: Remedy | None = None, /, **parameters: Any) -> Self:
        advice = remedy.advice.format(**parameters | {"flag": remedy.flag}) if remedy else ""
        self = super().__new__(cls, template.format(remedy=advice, **parameters))
        self.code, self.template, self.remedy, self.parameters = code, template, remedy, parameters
        return self

    def __getnewargs_ex__(self) -> tuple[tuple[Any, ...], dict[str, Any]]:
        return (self.code, self.template, self.remedy), self.parameters

    @property
    def plain(self) -> str:
        parameters = {
            key: each.plain if isinstance(each, Message) else each for key, each in self.parameters.items()
        }
        return self.template.format(remedy="", **parameters)


def plain_text(message: object) -> str:
    """A message or an error in words that need no command line."""
    return str(getattr(message, "plain", message))
