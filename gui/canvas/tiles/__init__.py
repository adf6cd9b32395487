"""The map itself, painted into cached squares off the GUI thread."""
