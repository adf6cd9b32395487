"""What the planners' modes share."""
