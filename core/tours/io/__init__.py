"""Reading places, and reporting a tour."""
