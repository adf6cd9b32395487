"""What helps a newcomer: the first screen, the search for commands, and the manual."""
