"""Today's interface holds all of the release's. It may add names, keys, and optional parameters."""

import json

import pytest
from release import interface

from support import mock_services

mock = mock_services.mock
RECORDED = json.loads(interface.RECORDING.read_bytes())
MISSING = "<missing>"


def holds(new, old):
    if isinstance(old, dict):
        return isinstance(new, dict) and all(holds(new.get(key, MISSING), each) for key, each in old.items())
    if isinstance(old, list):
        return isinstance(new, list) and len(new) == len(old) and all(map(holds, new, old))
    return new == old


def takes_the_same_calls(new, old):
    def split(parameters):
        by_place = [each for each in parameters if each["kind"].startswith("POSITIONAL")]
        return by_place, {each["name"]: each for each in parameters}

    (new_by_place, new_by_name), (old_by_place, old_by_name) = split(new), split(old)
    named = [each | {"kind": new_by_name.get(name, each)["kind"]} for name, each in old_by_name.items()]
    added = [each for name, each in new_by_name.items() if name not in old_by_name]
    return (
        holds(new_by_place[: len(old_by_place)], old_by_place)
        and all(holds(new_by_name.get(each["name"]), each) for each in named)
        and all("default" in each or each["kind"].startswith("VAR") for each in added)
    )


def keeps(key, new, old):
    kind = key.partition(" ")[0]
    if isinstance(old, list) and not isinstance(new, list):
        return False
    if kind == "fields":
        return new[: len(old)] == old
    if kind == "command":
        return len(new) >= len(old) and not any(each["required"] for each in new[len(old) :])
    if kind == "flag" and isinstance(new, dict):
        return holds(new, old) or holds(new, old | {"required": False})
    return takes_the_same_calls(new, old) if isinstance(old, list) else holds(new, old)


def broken(part, today):
    return [
        f"{key}: was {old}, and is {new}"
        for key, old in RECORDED[part].items()
        if not keeps(key, new := json.loads(json.dumps(today.get(key, MISSING))), old)
    ]


@pytest.fixture(autouse=True)
def tables(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    interface.write_tables()


@pytest.mark.parametrize("part", ["names", "results", "flags"])
def test_the_interface_holds(part):
    assert not (found := broken(part, getattr(interface, part)())), "\n".join(found)


@pytest.mark.parametrize("call", interface.CALLS)
def test_a_command_prints_the_keys_that_it_did(call, qapp):
    if call == "download --list":
        interface.json_keys("download")
    assert not (found := broken(call, interface.json_keys(call))), "\n".join(found)


@pytest.mark.parametrize(
    ("today", "is_kept"),
    [
        (lambda a, b=1, c=2, *, d=3, e=4: 0, True),
        (lambda a, b=1, d=3: 0, True),
        (lambda a, c=2, b=1, *, d=3: 0, False),
        (lambda a, b=2, *, d=3: 0, False),
        (lambda a, b=1, *, d=3, e: 0, False),
        (lambda a, b=1: 0, False),
    ],
)
def test_a_changed_signature_is_noticed(today, is_kept):
    released = interface.signature(lambda a, b=1, *, d=3: 0)
    assert keeps("signature f", interface.signature(today), released) == is_kept
