"""Messages as data: a code, its parameters, and the remedy that would settle it."""

from collections.abc import Iterable
from dataclasses import astuple, dataclass
from typing import Any, Self


@dataclass(frozen=True)
class Remedy:
    """An option that would settle a message. The command shows it as a flag, and the window as a button."""

    option: str  # in snake case: "date_order"
    value: str = ""  # empty where the user must choose one
    advice: str = " (or give {flag})"  # its words in the full sentence; it may use the message's parameters

    @property
    def flag(self) -> str:
        return "--" + self.option.replace("_", "-")


class Message(str):
    """A sentence that keeps what it was made of, so that no code has to look inside it.

    As text it is the full sentence, with the remedy's advice at `{remedy}` in the template. `plain` is
    the sentence without that advice. Users' text belongs in the parameters, never in the template.
    A parameter may be a message itself. An f-string or `+` gives mere text, so use `joined` instead.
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


def remedy_of(message: object) -> Remedy | None:
    """The option that would settle a message or an error, if it has one."""
    return getattr(message, "remedy", None)


def joined(*parts: str) -> str:
    """The parts end to end. If any is a `Message`, so is the whole, with the first one's code and remedy."""
    if (first := next((part for part in parts if isinstance(part, Message)), None)) is None:
        return "".join(parts)
    named = {f"part{number}": part for number, part in enumerate(parts)}
    remedy = first.remedy and Remedy(first.remedy.option, first.remedy.value, "")
    return Message(first.code, "".join(f"{{{name}}}" for name in named), remedy, **named)


def to_data(values: Iterable[Any]) -> list[Any]:
    """Sentences as JSON can hold them. A message's parameters must be text, numbers or messages."""
    return [
        {
            "message": [each.code, each.template, each.remedy and astuple(each.remedy)],
            "parameters": dict(zip(each.parameters, to_data(each.parameters.values()), strict=True)),
        }
        if isinstance(each, Message)
        else each
        for each in values
    ]


def from_data(stored: Any) -> Any:
    """One of the sentences that `to_data` gave."""
    if not isinstance(stored, dict):
        return stored
    code, template, remedy = stored["message"]
    parameters = {key: from_data(each) for key, each in stored["parameters"].items()}
    return Message(code, template, remedy and Remedy(*remedy), **parameters)
