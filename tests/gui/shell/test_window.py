import sys
import threading

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractScrollArea,
    QAbstractSpinBox,
    QApplication,
    QComboBox,
    QLabel,
    QWidget,
)

from routescope.gui.modes.catalogue import ALL_MODES
from routescope.gui.shell.launch import FaultHandler


def until_cancelled(monitor):
    while True:
        monitor.report("Counting sheep", 0.5)
        threading.Event().wait(0.005)


def words_in(dialog):
    return " ".join(each.text() for each in dialog.findChildren(QLabel))


def test_long_work_shows_progress_and_can_be_cancelled(user):
    errors, status = [], user.window.status
    user.window.jobs.start("test", until_cancelled, print, errors.append, "Waiting")
    user.until(status.progress.isVisible)
    assert (status.stage.text(), status.bar.value()) == ("Counting sheep", 500)
    user.press(status.cancel_button)
    assert len(errors) == 1 and not status.progress.isVisible()


def test_a_new_job_drops_the_result_of_the_last(user):
    results, began, may_end = [], threading.Event(), threading.Event()
    user.window.jobs.start("test", lambda _: began.set() or may_end.wait(), results.append)
    began.wait()
    user.window.jobs.start("test", lambda _: "new", results.append)
    may_end.set()
    user.settle()
    assert results == ["new"]


def test_closing_during_work_waits_for_it_and_hears_no_more(user):
    heard = []
    monitor = user.window.jobs.start("test", until_cancelled, heard.append, heard.append, "Waiting")
    user.window.open("coquimbo")
    user.window.close()
    QApplication.processEvents()
    assert monitor.cancelled and not heard and not user.window.isVisible()


def test_an_unexpected_exception_shows_a_dialog_and_keeps_the_work(user, monkeypatch):
    user.press("Load example")
    document = user.window.session.document
    monkeypatch.setattr(sys, "excepthook", handler := FaultHandler(user.window))
    user.window.jobs.start("test", lambda _: 1 / 0, print)
    user.until(lambda: handler.dialog)
    user.settle()
    assert "ZeroDivisionError" in words_in(handler.dialog)
    assert user.window.session.document == document and user.window.projects.recovery.path.exists()
    handler.dialog.close()


def test_help_lists_the_shortcuts_and_the_credits(user):
    for entry, words in (("Shortcuts", "Ctrl+Shift+E"), ("About", "OpenStreetMap")):
        user.menu("Help", entry)
        dialog = QApplication.activeModalWidget()
        assert words in words_in(dialog)
        dialog.close()


def test_the_layout_is_remembered(new_user):
    from routescope.gui.shell.window import Window

    user = new_user()
    user.window.resize(user.window.width(), 650)
    user.window.stage.drawer_height = 222
    user.window.close()
    window = Window()
    assert (window.height(), window.stage.drawer_height) == (650, 222)
    window.close()
    window.deleteLater()


def is_control(widget):
    is_part = isinstance(widget.parent(), QAbstractSpinBox | QComboBox)
    is_pane = isinstance(widget, QAbstractScrollArea) and widget.objectName()
    takes_tabs = widget.focusPolicy() & Qt.FocusPolicy.TabFocus and not widget.focusProxy()
    return takes_tabs and widget.isVisible() and widget.isEnabled() and not (is_part or is_pane)


def name_of(widget):
    return widget.accessibleName() or (widget.text() if isinstance(widget, QAbstractButton | QLabel) else "")


def is_clipped(widget):
    if isinstance(widget, QLabel) and widget.wordWrap():
        return widget.isVisible() and widget.height() + 1 < widget.heightForWidth(widget.width())
    has_words = type(widget) is QLabel or (isinstance(widget, QAbstractButton) and widget.text())
    return has_words and widget.isVisible() and widget.width() + 1 < widget.minimumSizeHint().width()


@pytest.mark.parametrize("key", ALL_MODES)
def test_a_modes_example_fits_the_window_and_every_control_has_a_name_and_is_reached_by_tab(user, key):
    user.window.set_mode(key)
    user.settle()
    mode, window = user.mode, user.window
    assert mode.key == key and mode.hint and mode.example_button.isVisible()
    user.keys("Ctrl+Shift+E", wait=False)
    user.until(
        lambda: mode.state.plan or (getattr(mode, "is_solving", False) and window.jobs.shown.monitor.best)
    )
    user.keys("Esc")
    assert mode.scroll.widget().width() <= mode.scroll.viewport().width()
    for title in mode.tabs:
        user.tab(title)
        widgets = window.findChildren(QWidget)
        assert (window.width(), window.height()) == (1280, 720)
        assert [each for each in widgets if is_control(each) and not name_of(each)] == []
        assert [name_of(each) for each in widgets if is_clipped(each)] == []
    reached = set()
    user.canvas.setFocus()
    for _ in range(150):
        QTest.keyClick(window.focusWidget(), Qt.Key.Key_Tab)
        reached.add(window.focusWidget())
    # Of a row of choices, Tab reaches the chosen one, and the arrow keys the rest.
    in_rows = [each for each in window.findChildren(QAbstractButton) if each.group() or each.autoExclusive()]
    assert [
        name_of(each)
        for each in set(filter(is_control, window.findChildren(QWidget))) - reached - set(in_rows)
    ] == []
