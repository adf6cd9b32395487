"""The first screen, with its search half way."""


def make(studio):
    user = studio.user("coquimbo", "dark", (1280, 720))
    user.window.menus.desk.welcome.open()
    user.until(lambda: user.player.is_playing)
    user.until(lambda: user.canvas.is_sharp)
    user.until(lambda: 0.3 < user.player.share < 0.4)
    studio.save("first-screen", user.window)
    user.window.interrupted.emit()
