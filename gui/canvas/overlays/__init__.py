"""What lies on top of the tiles."""
