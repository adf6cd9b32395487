"""A graph from `show`, the dialog that downloads a map, and the Project menu."""

import networkx as nx

import routescope


def make(studio):
    club = nx.karate_club_graph()
    path = nx.shortest_path(club, 16, 26)
    routescope.show(club, vertex_colours="club", paths=path, save=studio.images / "show.png")

    user = studio.user(size=(1280, 620))
    dialog = user.window.show_download()
    user.settle()
    studio.save("download", dialog)
    dialog.reject()

    menu = user.window.menus.project
    menu.show()
    studio.save("projects", menu)
    menu.hide()
