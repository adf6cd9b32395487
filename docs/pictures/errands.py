from dataclasses import replace

from routescope.errands import read_stops


def make(studio):
    user = studio.user()
    mode = user.switch_to("errands")
    user.press("Load example")
    stops = read_stops(studio.examples / "errand-stops.csv", mode.network)
    mode.edit(replace(mode.inputs, stops=stops, depart_s=9 * 3600), "Import the stops")
    user.tab("Itinerary")
    mode.fit()
    user.settle()
    studio.save("errands", user.window)
