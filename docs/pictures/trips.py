def make(studio):
    user = studio.user("world-airports")
    mode = user.switch_to("trips")
    user.press("Load example")
    user.tab("Calendar")
    mode.fit()
    user.settle()
    user.until(lambda: any(each.kind == "tag" for each in user.canvas.drawing.markers))
    studio.save("trips", user.window)
