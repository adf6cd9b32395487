import random

from routescope.gui.application import ensure_application
from routescope.gui.canvas.overlays.markers import Marker, MarkerSet, _body, _title_box
from routescope.gui.canvas.projection import Projection, Viewport


def lay_out(markers, scale=1.0):
    ensure_application()
    laid = MarkerSet(markers, Projection.PLANE)
    return [(laid.styles[index], x, y) for index, x, y in laid.placed(Viewport(0, 0, scale, 4000, 4000))]


def test_titles_cover_neither_each_other_nor_a_marker(qapp):
    chance = random.Random(1)
    markers = [
        Marker(
            chance.uniform(0, 300), chance.uniform(0, 150), "badge", "#2360e8", "1", title=f"Shop {number}"
        )
        for number in range(30)
    ]
    crowded = lay_out(markers)
    titles = [_title_box(style).translated(x, y) for style, x, y in crowded if style.title]
    bodies = [_body(style).translated(x, y) for style, x, y in crowded]
    assert len(bodies) == 30 and 8 < len(titles) < 30
    assert all(sum(title.intersects(other) for other in titles + bodies) == 1 for title in titles)
    assert all(style.title for style, _, _ in lay_out(markers, 6))


def test_an_optional_marker_gives_way_until_there_is_room(qapp):
    markers = [Marker(0, 0, "square", "#2360e8", "P", optional=True), Marker(10, 0, "badge", "#2360e8", "1")]
    assert [style.text for style, _, _ in lay_out(markers)] == ["1"]
    assert [style.text for style, _, _ in lay_out(markers, 3)] == ["P", "1"]
