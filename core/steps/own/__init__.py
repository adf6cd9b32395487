"""A student's own search: its script, its steps, and the hunt for a graph on which it is wrong."""
