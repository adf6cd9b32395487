"""Column generation, and the search tree around it."""
