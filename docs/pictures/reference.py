"""A graph from `show`, the dialog that downloads a map, and a Save that finds its file changed."""

import tempfile
from pathlib import Path

import networkx as nx

import routescope


def make(studio):
    club = nx.karate_club_graph()
    path = nx.shortest_path(club, 16, 26)
    routescope.show(club, vertex_colours="club", edge_labels={}, paths=path, save=studio.images / "show.png")

    user = studio.user(size=(1280, 620))
    dialog = user.window.show_download()
    user.settle()
    studio.save("download", dialog)
    dialog.reject()

    user.press("Load example")
    user.player.skip()
    user.will_choose(project := Path(tempfile.mkdtemp()) / "Monday.routescope")
    user.menu("Project", "Save as")
    project.write_text(project.read_text() + "\n")
    user.menu("Project", "Save")
    studio.save("projects", user.window)
