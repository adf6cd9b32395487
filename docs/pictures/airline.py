"""The pictures of Flights and Crews."""


def make(studio):
    user = studio.user("world-airports", size=(1280, 800))
    user.switch_to("flights")
    user.press("Load example")
    studio.save("flights", user.window)
    mode = user.switch_to("crew")
    user.press("Load example")
    user.click_row(user.tab("Pairings"), mode.view.worked_by[2])
    user.tab("Gantt chart")
    user.press("Skip to the result")
    studio.save("crew", user.window)
