import os
import threading
from dataclasses import replace

from routescope.core.graph.closures import Closures
from routescope.core.project.document import Document, Project
from routescope.core.project.storage import read_project, write_project


def two_windows(new_user, path):
    write_project(path, Project())
    first, second = new_user(path), new_user(path)
    for user, share in ((first, 0.1), (second, 0.2)):
        user.window.session.edit_closures("Weather", weather_share=share)
        user.menu("Project", "Save")
    return second


def weather_in(path):
    return read_project(path).document.closures.weather_share


def test_the_later_of_two_saves_can_become_a_copy(new_user, tmp_path):
    user = two_windows(new_user, path := tmp_path / "day.routescope")
    assert "another window" in user.window.stage.notice.text and user.window.projects.is_modified
    user.will_choose(copy := tmp_path / "copy.routescope")
    user.press("Save a copy…")
    assert (weather_in(path), weather_in(copy), user.window.stage.notice.text) == (0.1, 0.2, "")


def test_the_later_of_two_saves_can_reload(new_user, tmp_path):
    user = two_windows(new_user, path := tmp_path / "day.routescope")
    user.press("Reload, and lose my changes")
    assert user.window.session.document.closures.weather_share == 0.1
    user.window.session.edit_closures("Weather", weather_share=0.3)
    user.menu("Project", "Save")
    assert weather_in(path) == 0.3


def test_a_damaged_recovery_copy_makes_way_for_an_older_one(user):
    folder = user.window.projects.recovery.path.parent
    good = replace(Project(Document(closures=Closures(weather_share=0.1))), recovers="")
    write_project(older := folder / "older.routescope", good)
    os.utime(older, (1e9, 1e9))
    (folder / "newer.routescope").write_bytes(older.read_bytes()[:90])
    user.window.projects.offer_recovery_soon()
    user.open("coquimbo")
    user.press("Recover it")
    assert "cannot be read" in user.window.stage.notice.text and (folder / "newer.damaged").exists()
    user.press("Recover it")
    assert user.window.session.document.closures.weather_share == 0.1


def test_closing_does_not_wait_for_an_export(user, tmp_path):
    began, may_end, waited = threading.Event(), threading.Event(), []

    def write(path, monitor):
        began.set()
        waited.append((may_end.wait(20), monitor.cancelled))

    user.will_choose(tmp_path / "large.csv")
    user.window.export("Large", (".csv",), lambda: write)
    user.until(began.is_set)
    assert user.window.close()
    may_end.set()
    user.until(lambda: waited)
    assert waited == [(True, True)]
