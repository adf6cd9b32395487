"""The panel that tells an algorithm step by step, its marks on the map, and the slides made of both."""
