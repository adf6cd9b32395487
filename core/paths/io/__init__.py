"""Tables of places, and reports of routes."""
