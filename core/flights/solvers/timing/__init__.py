"""Give every flight a time of day and an aircraft."""
