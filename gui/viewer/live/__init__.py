"""The window in which another program draws."""
