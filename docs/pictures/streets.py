from PySide6.QtWidgets import QWidget


def make(studio):
    user = studio.user(size=(1280, 720))
    start, goal = next(
        each for each in user.window.findChildren(QWidget) if hasattr(each, "show_titles")
    ).fields
    user.type(start, "Bulevardi 7")
    user.type(goal, "Unioninkatu 31")
    user.click_row(user.tab("Directions"), 3)
    studio.save("streets", user.window)
