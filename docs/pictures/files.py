"""The previews of a map's file and of a table."""

import tempfile
from pathlib import Path

from routescope.gui.dialogs.map_reading import MapReadingDialog
from routescope.gui.tables.import_dialog import ImportDialog


def make(studio):
    user = studio.user(studio.examples / "portal.geojson")
    user.menu("Map", "How the map is read")
    studio.save("map-reading", dialog := user.window.findChild(MapReadingDialog))
    dialog.reject()

    user = studio.user()
    user.switch_to("delivery")
    orders = Path(tempfile.mkdtemp()) / "orders.csv"
    rows = (
        "Nr;Kunde;Breitengrad;Längengrad;Menge;Gewicht (g)",
        "1;Customer A;60,1695;24,9522;2;1500",
        "2;Customer B;60,1701;24,9441;1;800",
    )
    orders.write_text("\n".join(rows), "utf-8")
    user.drop(orders)
    studio.save("table-import", dialog := user.window.findChild(ImportDialog))
    dialog.reject()
