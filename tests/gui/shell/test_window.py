import sys
import threading

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractScrollArea,
    QAbstractSpinBox,
    QApplication,
    QComboBox,
    QLabel,
    QWidget,
)

from routescope.gui.modes.catalogue import MODES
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


def test_every_mode_fits_the_window_has_a_hint_and_names_its_controls(user):
    def is_nameless(widget):
        is_part = isinstance(widget.parent(), QAbstractSpinBox | QComboBox)
        is_pane = isinstance(widget, QAbstractScrollArea) and widget.objectName()
        takes_tabs = widget.focusPolicy() & Qt.FocusPolicy.TabFocus and not widget.focusProxy()
        name = widget.accessibleName() or (isinstance(widget, QAbstractButton) and widget.text())
        return takes_tabs and widget.isVisible() and not (name or is_part or is_pane)

    for key in MODES:
        mode = user.switch_to(key)
        assert mode.key == key and mode.hint and mode.example_button.isVisible()
        assert mode.scroll.widget().width() <= mode.scroll.viewport().width()
        for title in mode.tabs:
            user.tab(title)
            assert (user.window.width(), user.window.height()) == (1280, 720)
            assert [each for each in user.window.findChildren(QWidget) if is_nameless(each)] == []
