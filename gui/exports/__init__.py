"""Files that only Qt can write."""
