"""A graph that is drawn with the mouse, and a maze."""

from PySide6.QtCore import QPoint

from routescope import graphs

SPOTS = (110, 270), (210, 130), (220, 410), (330, 270), (370, 100), (390, 450), (480, 210), (520, 360)
SPOTS += (620, 150), (690, 300)
EDGES = "AB AC BD CD BE CF DG EG FH DH GI HJ IJ"


def make(studio):
    user, spots = studio.user(), {name: QPoint(*at) for name, at in zip("ABCDEFGHIJ", SPOTS, strict=True)}
    user.menu("Map", "New graph")
    for spot in spots.values():
        user.click(spot)
    for tail, head in EDGES.split():
        user.drag(spots[tail], spots[head])
    user.press("A*")
    user.press("Skip to the result")
    studio.save("graphs", user.window)

    editor = user.window.editor
    editor.sheet.begin(graphs.maze("prim", 61, 37, seed=4).grid, "Open a maze", "4,18", "56,18", "astar")
    user.settle()
    user.press("Skip to the result")
    studio.save("graphs-grid", user.window)
