from PySide6.QtGui import QImage, QPainter, QPixmap
from PySide6.QtWidgets import QLabel


def first_run_sheet(user):
    """The top of a printed page, painted as the PDF is."""
    from routescope.core.monitor import Monitor
    from routescope.gui.exports import printing

    report = user.mode.view.exporter(Monitor()).report(0)
    image, scale = QImage(774, 900, QImage.Format.Format_RGB32), 0.13
    image.fill("white")
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.scale(scale, scale)
        painter.translate(440, 300)
        printing._draw_page(painter, printing._pages(report.pages, report.title, Monitor())[0])
    label = QLabel()
    label.setPixmap(QPixmap.fromImage(image))
    return label


def make(studio):
    user = studio.user(size=(1280, 820))
    mode = user.switch_to("delivery")
    user.type(mode.day_panel.depot, "Siltasaarenkatu 12")
    for editor, name in ((mode.orders, "orders"), (mode.vans, "vans")):
        editor.import_file(studio.examples / f"delivery-{name}.csv")
        user.settle()
        if editor is mode.orders:
            studio.save("run-sheets-import", editor.dialog)
        user.press(editor.dialog.add_button)
    studio.save("delivery", user.window)
    studio.save("run-sheets-paper", first_run_sheet(user))
    user.click_row(user.tab("Runs"), 1)
    user.press(mode.selection.remove)
    user.tab("Moved")
    studio.save("run-sheets-repair", user.window)
