"""Published test problems."""
