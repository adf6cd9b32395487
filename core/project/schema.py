"""What a project file holds, and how its plain JSON becomes a project and comes back from one."""

from dataclasses import replace
from typing import Any, NamedTuple

import msgspec
from msgspec import inspect

from routescope.core import wording
from routescope.core.encoding import to_plain
from routescope.core.errors import InputError
from routescope.core.paths.inputs import RouteInputs, RouteRecord
from routescope.core.planners import PLANNERS, find_planner
from routescope.core.project.document import Document, ModeState, Project
from routescope.core.project.unknown_keys import UnknownKeys

_DOCUMENT_KEYS = ("map", "closures", "speeds", "styling")
_PROJECT_KEYS = ("mode", "view", "layers")
_UNREAD_PLAN = "unread_plan"
_INVALID = (msgspec.ValidationError, InputError)
_EMPTY: dict[type, Any] = {
    inspect.IntType: 0,
    inspect.FloatType: 0.0,
    inspect.StrType: "",
    inspect.BoolType: False,
    inspect.UnionType: None,
    inspect.VarTupleType: (),
}


class ModeTypes(NamedTuple):
    inputs: Any
    plan: Any


def mode_types(key: str) -> ModeTypes | None:
    """None for a mode that this version does not know."""
    if key in PLANNERS:
        return ModeTypes(find_planner(key).inputs_type, find_planner(key).plan_type)
    return ModeTypes(RouteInputs, RouteRecord) if key == "route" else None


def encode(project: Project) -> tuple[dict[str, Any], list[str]]:
    """The content, and a warning for each mode that would not open again and is saved only in part."""
    document, modes, warnings = project.document, {}, []
    for key, state in document.modes.items():
        for kept, lost in (
            (state, ""),
            (replace(state, plan=None), "plan"),
            (ModeState(), "inputs and plan"),
        ):
            try:
                modes[key] = _encode_mode(key, kept)
            except (*_INVALID, TypeError, ValueError, OverflowError) as error:
                cause = str(error)
                continue
            warnings += [f"The {lost} of {key} could not be saved: {cause}."] if lost else []
            break
    content = _content(project, modes)
    if document.unknown_keys:
        document.unknown_keys.restore(content)
    return content, warnings


def _encode_mode(key: str, state: ModeState) -> dict[str, Any]:
    plain = to_plain(state)
    if types := mode_types(key):
        msgspec.convert(plain["inputs"], types.inputs | None)
        msgspec.convert(plain["plan"], types.plan | None)
    return plain


def _content(project: Project, modes: dict[str, Any]) -> dict[str, Any]:
    content = {key: to_plain(getattr(project.document, key)) for key in _DOCUMENT_KEYS}
    content |= {"modes": modes} | {key: to_plain(getattr(project, key)) for key in _PROJECT_KEYS}
    return content if project.recovers is None else content | {"recovers": project.recovers}


def decode(content: dict[str, Any]) -> Project:
    """Raises `InputError` with the key that is damaged. A damaged plan costs only itself."""
    warnings: list[str] = []
    own = {key: content[key] for key in (*_DOCUMENT_KEYS, "modes") if key in content}
    document = _typed(own, Document, "$")
    modes = {
        key: _decode_mode(key, state, content["modes"][key], warnings)
        for key, state in document.modes.items()
    }
    project = _typed(
        {key: content[key] for key in (*_PROJECT_KEYS, "recovers") if key in content}, Project, "$"
    )
    project = replace(project, document=replace(document, modes=modes))
    unknown = UnknownKeys(content, _content(project, to_plain(modes)))
    if names := [*unknown.names, *(f"modes.{key}" for key in modes if not mode_types(key))]:
        warnings.append(f"This version does not use {wording.listing(names)}. Saving keeps what is there.")
    document = replace(project.document, unknown_keys=unknown if unknown.names else None)
    return replace(project, document=document, warnings=tuple(warnings))


def _decode_mode(key: str, state: ModeState, plain: dict[str, Any], warnings: list[str]) -> ModeState:
    if not (types := mode_types(key)):
        return state
    where = f"modes.{key}"
    inputs = _completed(state.inputs, types.inputs, f"{where}.inputs", warnings)
    try:
        return replace(
            state, inputs=inputs, plan=_completed(state.plan, types.plan, f"{where}.plan", warnings)
        )
    except InputError as error:
        plain[_UNREAD_PLAN] = plain.pop("plan")
        warnings.append(f"The plan of {key} cannot be read, and is set aside: {error}.")
        return replace(state, inputs=inputs, plan=None)


def _completed(plain: Any, kind: Any, where: str, warnings: list[str]) -> Any:
    """A missing key whose field has no default of its own is taken to be empty, and that is told."""
    try:
        return _typed(plain, kind | None, f"$.{where}")
    except InputError:
        filled = dict.fromkeys(_fill(plain, inspect.type_info(kind), where))
        value = _typed(plain, kind | None, f"$.{where}")
        warnings.append(f"The project lacks {wording.listing(list(filled))}, so zero or nothing was taken.")
        return value


def _fill(plain: Any, kind: inspect.Type, where: str) -> list[str]:
    filled: list[str] = []
    if isinstance(kind, inspect.UnionType):
        filled = [name for each in kind.types for name in _fill(plain, each, where)]
    elif isinstance(kind, inspect.VarTupleType) and isinstance(plain, list):
        filled = [name for each in plain for name in _fill(each, kind.item_type, f"{where}[]")]
    elif isinstance(kind, inspect.DataclassType) and isinstance(plain, dict):
        for field in kind.fields:
            if field.name in plain:
                filled += _fill(plain[field.name], field.type, f"{where}.{field.name}")
            elif field.required:
                plain[field.name] = _empty(field.type)
                filled.append(f"{where}.{field.name}")
    return filled


def _empty(kind: inspect.Type) -> Any:
    if isinstance(kind, inspect.TupleType):
        return [_empty(each) for each in kind.item_types]
    if isinstance(kind, inspect.DataclassType):
        return {field.name: _empty(field.type) for field in kind.fields if field.required}
    return _EMPTY.get(type(kind))


def _typed(plain: Any, kind: Any, where: str) -> Any:
    try:
        return msgspec.convert(plain, kind, str_keys=True)
    except msgspec.ValidationError as error:
        raise InputError(str(error).replace("`$", f"`{where}")) from error
