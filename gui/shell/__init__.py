"""The window, its bars and menus, the session and the jobs."""
