from pathlib import Path

from PySide6.QtGui import QImage, QPainter, QPixmap
from PySide6.QtWidgets import QLabel


def first_run_sheet():
    """The top of a printed page, painted as the PDF is."""
    from routescope import Network, load_map
    from routescope.core.delivery.io.courses import Courses
    from routescope.core.delivery.io.exports import Exporter
    from routescope.core.monitor import Monitor
    from routescope.delivery import Deliveries, plan_deliveries, read_orders, read_vans
    from routescope.gui.exports import printing

    network, examples = Network(load_map("helsinki")), Path(__file__).parent.parent / "examples"
    tables = read_orders(examples / "delivery-orders.csv"), read_vans(examples / "delivery-vans.csv")
    day = Deliveries("Siltasaarenkatu 12", *tables, priority="cost")
    report = Exporter(plan_deliveries(network, day), Courses(network, day), Monitor()).report(0)
    image, scale = QImage(774, 900, QImage.Format.Format_RGB32), 0.13
    image.fill("white")
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.scale(scale, scale)
        painter.translate(440, 300)
        printing._draw_page(painter, printing._pages(report.pages, report.title, Monitor())[0])
    label = QLabel()
    label.setPixmap(QPixmap.fromImage(image))
    label.setFixedSize(image.size())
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
    studio.save("run-sheets-paper", first_run_sheet())
    user.click_row(user.tab("Runs"), 1)
    user.press(mode.selection.remove)
    user.tab("Moved")
    studio.save("run-sheets-repair", user.window)
