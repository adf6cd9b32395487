import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QToolButton

from routescope import load_map
from routescope.core.download import library
from routescope.core.download.services import Services
from routescope.gui.application import ensure_application
from routescope.gui.dialogs.download import DownloadDialog
from support import mock_services
from support.mock_services import STREETS, Reply

mock = mock_services.mock


@pytest.fixture
def dialog(qtbot, mock):
    ensure_application()
    made = DownloadDialog()
    qtbot.addWidget(made)
    made.show()
    yield made
    made.reject()


def click(qtbot, button):
    assert button.isVisible() and button.isEnabled()
    qtbot.mouseClick(button, Qt.MouseButton.LeftButton)


def search(qtbot, dialog):
    qtbot.keyClicks(dialog.query, "Porto")
    qtbot.keyClick(dialog.query, Qt.Key.Key_Return)
    qtbot.waitUntil(lambda: not dialog.jobs.is_busy())


def download(qtbot, dialog, button):
    with qtbot.waitSignal(dialog.downloaded, timeout=30_000) as signal:
        click(qtbot, button)
    assert not dialog.isVisible()
    return signal.args[0]


def test_typing_sends_nothing(qtbot, dialog, mock):
    qtbot.keyClicks(dialog.query, "Porto")
    qtbot.wait(150)
    assert not dialog.jobs.is_busy() and not mock.requests


def test_search_choose_confirm_and_open(qtbot, dialog, mock):
    search(qtbot, dialog)
    assert dialog.matches.count() == 3
    assert dialog.area.size_label.text() == "11.6 × 5.3 km, 61.5 km²"
    assert mock.paths == ["/search"]
    assert "Rua do Almada" in load_map(download(qtbot, dialog, dialog.download_button)).street_names


def test_a_large_place_offers_its_centre_and_refuses_the_whole(qtbot, dialog):
    search(qtbot, dialog)
    qtbot.keyClick(dialog.matches, Qt.Key.Key_Down)
    assert dialog.area.size_label.text() == "10.0 × 10.0 km, 100 km²"
    qtbot.keyClick(dialog.area.side, Qt.Key.Key_Down)
    assert dialog.area.size_label.text().startswith("9.0 × 9.0 km")
    click(qtbot, dialog.area.extent.buttons["whole"])
    assert not dialog.download_button.isEnabled()
    assert "2,500 km²" in dialog.area.note.text()


def test_an_earlier_download_opens_offline_and_can_be_removed(qtbot, dialog, mock):
    search(qtbot, dialog)
    path = download(qtbot, dialog, dialog.download_button)
    dialog.show()
    assert dialog.download_button.text() == "Open" and dialog.again_button.isVisible()
    dialog.tabs.setCurrentWidget(dialog.library)
    assert download(qtbot, dialog, dialog.library.open_button) == path
    assert len(mock.requests) == 2
    dialog.show()
    click(qtbot, dialog.library.remove_button)
    assert path.exists()
    next(
        each for each in dialog.library.notice.findChildren(QToolButton) if each.text() == "Remove it"
    ).click()
    assert not path.exists() and not dialog.library.open_button.isEnabled()


def test_one_click_gets_the_historical_world(qtbot, dialog):
    assert load_map(download(qtbot, dialog, dialog.world_button)).is_air
    assert "historical" in dialog.library.list.item(0).text()


@pytest.mark.parametrize("by_closing", [False, True])
def test_cancelling_shows_progress_first_and_keeps_nothing(qtbot, dialog, mock, by_closing):
    search(qtbot, dialog)
    mock.queued = [Reply(STREETS, stall="within")]
    click(qtbot, dialog.download_button)
    qtbot.waitUntil(lambda: dialog.stage.text().startswith("Downloading from Overpass"))
    assert 0 < dialog.progress.value() < dialog.progress.maximum()
    qtbot.keyClick(dialog, Qt.Key.Key_Escape) if by_closing else click(qtbot, dialog.cancel_button)
    qtbot.waitUntil(lambda: not dialog.jobs.is_busy())
    assert dialog.isVisible() != by_closing
    assert dialog.download_button.isEnabled() and not dialog.notice.text and not library.downloads()


def test_a_failure_is_shown_and_can_be_tried_again(qtbot, dialog, mock):
    search(qtbot, dialog)
    mock.queued = [Reply(STREETS.replace(b"</osm>", b"<remark>runtime error: out of memory</remark></osm>"))]
    click(qtbot, dialog.download_button)
    qtbot.waitUntil(lambda: "out of memory" in dialog.notice.text)
    assert download(qtbot, dialog, dialog.download_button).exists()


def test_addresses_are_checked_and_saved(qtbot, dialog, mock):
    page = dialog.addresses
    dialog.tabs.setCurrentWidget(page)
    assert "ROUTESCOPE_OVERPASS_URL is set" in page.notice.text
    page.fields["overpass_url"].setText("nowhere")
    click(qtbot, page.save_button)
    assert "must be" in page.notice.text and Services.saved() == Services()
    page.fields["overpass_url"].setText(f"{mock.url}/mine")
    click(qtbot, page.save_button)
    assert Services.saved().overpass_url == f"{mock.url}/mine"
    assert not mock.requests
