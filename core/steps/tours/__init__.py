"""Round trips through places. Place 0 is the start, and ties go to the earlier place."""
