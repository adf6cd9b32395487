"""The Tour question of the Route mode."""
