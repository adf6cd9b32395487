"""The rules of the road, built into the states and arcs that searches run on."""
