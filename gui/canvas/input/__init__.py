"""The mouse and the keyboard on a map."""
